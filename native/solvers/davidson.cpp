// Block Davidson without a preconditioner, with the locally optimal restart of Stathopoulos ("Nearly optimal
// preconditioned methods for Hermitian eigenproblems under limited memory", SIAM J. Sci. Comput. 29, 2007). From a
// random block it builds the space of block Lanczos, but it can start from any number of guesses.

#include "solvers/davidson.hpp"

#include <array>
#include <cmath>

#include "kernels/word_stream.hpp"
#include "solvers/lapack.hpp"
#include "solvers/recurrence.hpp"

namespace flippa {
namespace {

constexpr size_t kBlock = kInterleaved<double>;

// Blocks that are added between restarts.
constexpr size_t kBlocksPerCycle = 4;

// Residuals, as shares of the value. The first leaves vectors good to 1e-7 at the edge of noise, where values lie 1e-3
// apart. The second is fitted to `npm run accuracy`.
constexpr double kResidual = 1e-10;
constexpr double kFastResidual = 3e-3;
// As a share of the largest value: what rounding leaves in a residual.
constexpr double kResidualRounding = 2e-14;

// Guesses get this much of a random vector, so that a larger value that they lack cannot stay hidden.
constexpr double kGuessNoise = 1e-3;

// A random block's residuals are small at once if nearly all values lie close together, whatever lies above those.
constexpr size_t kLeastSteps = 4;
// For each block of wanted vectors. Noise takes a few hundred at most.
constexpr size_t kMostSteps = 1000;

double dot(const double* a, const double* b, size_t length) {
  double sum = 0;
  kernels().doubles.dotRows({a, 0, 1, length}, b, &sum);
  return sum;
}

// Makes a vector orthogonal to the rows from `first` on, and if that takes most of its norm, to all of them. It then
// scales it to length 1, unless only rounding error is left.
bool orthonormalize(Rows<double> rows, size_t first, double squaresBefore, double* vector) {
  Array<double> weights(rows.count);
  for (int pass = 0; pass < 4; pass++, first = 0) {
    const Rows<double> others{rows.data + first * rows.stride, rows.stride, rows.count - first, rows.length};
    kernels().doubles.dotRows(others, vector, weights.data());
    for (double& weight : weights) weight = -weight;
    kernels().doubles.addRows(others, weights.data(), vector);
    std::fill(vector + rows.length, vector + rows.stride, 0.0);
    const double squares = dot(vector, vector, rows.length);
    if (squares > squaresBefore / 4) {
      const double factor = 1 / std::sqrt(squares);
      for (size_t j = 0; j < rows.length; j++) vector[j] *= factor;
      return true;
    }
    squaresBefore = squares;
  }
  return false;
}

class Davidson {
 public:
  Davidson(size_t size, WantedVectors wanted, const BlockOperator& multiply)
      : size_(size),
        wanted_(wanted),
        multiply_(multiply),
        room_(davidsonBasis(wanted.most)),
        basis_(room_, size),
        images_(room_, size),
        projected_(room_, room_),
        block_(size),
        blockImages_(size),
        settledAt_(wanted.most, NAN) {}

  std::optional<Vectors<double>> run(const Array<double>& guesses) {
    start(guesses);
    for (size_t step = 1; step <= kMostSteps * ceilDiv(wanted_.most, kBlock); step++) {
      Pool::checkpoint();
      ritz_ = symmetricEigenpairs({projected_[0], projected_.stride(), count_, count_});
      const size_t needed = countNeeded();
      const Array<size_t> targets = chooseTargets(needed);
      findResiduals(targets, needed);
      const bool isEarly = step < kLeastSteps && needed > guesses.size() / size_;
      if (!isEarly && needed <= count_ && firstUnsettled(needed) == needed) return finish(needed);
      if (count_ + kBlock > room_ || count_ >= needed + (kBlocksPerCycle + 2) * kBlock) restart(needed);
      lastTargets_ = Vectors<double>(targets.size(), count_ + kBlock);
      for (size_t k = 0; k < targets.size(); k++) std::copy_n(ritzVector(targets[k]), count_, lastTargets_[k]);
      if (!extend(targets.size())) break;
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] Rows<double> rowsOf(const Vectors<double>& vectors, size_t first, size_t count) const {
    return {vectors[first], vectors.stride(), count, size_};
  }
  [[nodiscard]] const double* ritzVector(size_t k) const { return &ritz_.vectors[k * count_]; }

  // The guesses, and a block of random vectors unless they are all that is wanted.
  void start(const Array<double>& guesses) {
    const size_t given = std::min(guesses.size() / size_, wanted_.most);
    const size_t total = given == wanted_.most ? given : given + kBlock;
    for (size_t first = 0; first < total; first += kBlock) {
      const size_t count = std::min(kBlock, total - first);
      block_.clear();
      for (size_t k = 0; k < count; k++) {
        const double* guess = first + k < given ? &guesses[(first + k) * size_] : nullptr;
        double squares = 0;
        for (size_t j = 0; guess != nullptr && j < size_; j++) squares += guess[j] * guess[j];
        // A uniform entry has a variance of a third.
        const double noise = kGuessNoise * std::sqrt(3 / static_cast<double>(size_));
        const double factor = squares > 0 && std::isfinite(squares) ? 1 / std::sqrt(squares) : 0;
        WordStream words({0, 0, 0, kStartStream}, static_cast<uint32_t>(first + k), size_);
        for (size_t j = 0; j < size_; j++)
          block_[j][k] = noise * startEntry(words.next()) + (factor > 0 ? factor * guess[j] : 0);
      }
      extend(count);
    }
  }

  [[nodiscard]] size_t countNeeded() const {
    const auto above =
        std::count_if(ritz_.values.begin(), ritz_.values.end(), [&](double value) { return value > wanted_.floor; });
    return wanted_.floor > 0 ? std::clamp(static_cast<size_t>(above) + 1, wanted_.least, wanted_.most) : wanted_.most;
  }

  // A rough vector must leave little of its component beside the noise, for which the last Ritz value stands.
  [[nodiscard]] double allowedResidual(size_t k) const {
    const double value = std::max(0.0, ritz_.values[k]);
    const double noise = std::max(0.0, ritz_.values[std::min(count_ - 1, std::max(k, countNeeded()))]);
    return (wanted_.rough ? kFastResidual * std::sqrt(value * noise) : kResidual * value) +
           kResidualRounding * ritz_.values[0];
  }

  // A pair stays settled until a value that was hidden takes its place.
  [[nodiscard]] bool isSettled(size_t k) const {
    return std::abs(ritz_.values[k] - settledAt_[k]) <= allowedResidual(k) / 2;
  }

  [[nodiscard]] size_t firstUnsettled(size_t needed) const {
    size_t k = 0;
    while (k < needed && isSettled(k)) k++;
    return k;
  }

  // The leading pairs that have not settled. Those past the needed ones speed the others up.
  [[nodiscard]] Array<size_t> chooseTargets(size_t needed) const {
    Array<size_t> targets;
    for (size_t k = 0; k < count_ && targets.size() < kBlock; k++) {
      if (k >= needed || !isSettled(k)) targets.push_back(k);
    }
    return targets;
  }

  // Leaves the targets' residuals in the block.
  void findResiduals(const Array<size_t>& targets, size_t needed) {
    const Interleaved<double> weights(count_);
    const Interleaved<double> scaled(count_);
    for (size_t k = 0; k < targets.size(); k++) {
      for (size_t i = 0; i < count_; i++)
        scaled[i][k] = -ritz_.values[targets[k]] * (weights[i][k] = ritzVector(targets[k])[i]);
    }
    block_.clear();
    kernels().doubles.addAcross(rowsOf(images_, 0, count_), weights[0], block_[0]);
    kernels().doubles.addAcross(rowsOf(basis_, 0, count_), scaled[0], block_[0]);
    const std::array<double, kBlock> squares = squaresOfBlock();
    for (size_t k = 0; k < targets.size() && targets[k] < needed; k++) {
      if (std::sqrt(squares[k]) <= allowedResidual(targets[k])) settledAt_[targets[k]] = ritz_.values[targets[k]];
    }
  }

  [[nodiscard]] std::array<double, kBlock> squaresOfBlock() const {
    std::array<double, kBlock> squares{};
    for (size_t j = 0; j < size_; j++) {
      for (size_t k = 0; k < kBlock; k++) squares[k] += block_[j][k] * block_[j][k];
    }
    return squares;
  }

  // Adds what is new in the block's first vectors to the basis, and tells whether anything was.
  bool extend(size_t count) {
    const size_t first = count_;
    const std::array<double, kBlock> squares = squaresOfBlock();
    removeAlong(rowsOf(basis_, 0, first), block_[0]);
    block_.write(count, basis_[first], basis_.stride());
    for (size_t k = 0; k < count; k++) {
      std::copy_n(basis_[first + k], count_ < first + k ? size_ : 0, basis_[count_]);
      // Losing a few digits to the block's own vectors is harmless, and usual.
      constexpr double kHarmlessLoss = 1e-3;
      if (orthonormalize(rowsOf(basis_, 0, count_), first, kHarmlessLoss * squares[k], basis_[count_])) count_++;
    }
    if (count_ == first) return false;
    block_.clear();
    block_.read(rowsOf(basis_, first, count_ - first));
    multiply_(block_, blockImages_);
    blockImages_.write(count_ - first, images_[first], images_.stride());
    const Interleaved<double> products(count_);
    kernels().doubles.dotAcross(rowsOf(basis_, 0, count_), blockImages_[0], products[0]);
    for (size_t k = first; k < count_; k++) {
      for (size_t i = 0; i <= k; i++) projected_[k][i] = projected_[i][k] = products[i][k - first];
    }
    return true;
  }

  // Keeps the leading Ritz vectors, and the directions in which the targets last moved.
  void restart(size_t needed) {
    const size_t leading = std::min(count_, needed + kBlock);
    const Vectors<double> weights(leading + lastTargets_.count(), count_);
    for (size_t k = 0; k < leading; k++) std::copy_n(ritzVector(k), count_, weights[k]);
    size_t kept = leading;
    for (size_t k = 0; k < lastTargets_.count() && kept < count_; k++) {
      std::copy_n(lastTargets_[k], count_, weights[kept]);
      if (orthonormalize({weights[0], weights.stride(), kept, count_}, 0, 1, weights[kept])) kept++;
    }
    const Rows<double> rotation{weights[0], weights.stride(), kept, count_};
    combineInPlace(rotation, basis_);
    combineInPlace(rotation, images_);
    const Vectors<double> half(kept, count_);
    multiplyTransposed(rotation, {projected_[0], projected_.stride(), count_, count_}, half[0], half.stride());
    multiplyTransposed(rotation, half.rows(), projected_[0], projected_.stride());
    count_ = kept;
    // The leading Ritz vectors are now the basis's own.
    ritz_.vectors.assign(count_ * count_, 0);
    for (size_t k = 0; k < count_; k++) ritz_.vectors[k * count_ + k] = 1;
  }

  // Replaces the first vectors with combinations of them, a few columns at a time.
  void combineInPlace(Rows<double> weights, const Vectors<double>& vectors) const {
    constexpr size_t kColumns = 512;
    const Vectors<double> part(weights.count, kColumns);
    for (size_t left = 0; left < size_; left += kColumns) {
      const size_t length = std::min(kColumns, size_ - left);
      multiply(weights, {vectors[0] + left, vectors.stride(), weights.length, length}, part[0], part.stride());
      for (size_t k = 0; k < weights.count; k++) std::copy_n(part[k], length, vectors[k] + left);
    }
  }

  // A block sees at most as many copies of a value as it has vectors, so after that many the next value is in doubt.
  [[nodiscard]] bool hasFullTie(size_t needed) const {
    for (size_t k = 0; k + kBlock < needed; k++) {
      const double tolerance = 10 * kResidual * ritz_.values[k];
      const auto isNear = [&](size_t other) { return ritz_.values[k] - ritz_.values[other] <= tolerance; };
      if (isNear(k + kBlock - 1) && !isNear(needed - 1)) return true;
    }
    return false;
  }

  std::optional<Vectors<double>> finish(size_t needed) const {
    if (hasFullTie(needed)) return std::nullopt;
    Vectors<double> vectors(needed, size_);
    multiply({ritzVector(0), count_, needed, count_}, rowsOf(basis_, 0, count_), vectors[0], vectors.stride());
    return vectors;
  }

  size_t size_;
  WantedVectors wanted_;
  const BlockOperator& multiply_;
  size_t room_;
  size_t count_ = 0;
  // Orthonormal vectors, the operator times them, and the products of those two.
  Vectors<double> basis_, images_, projected_;
  Interleaved<double> block_, blockImages_;
  Eigenpairs ritz_;
  // The last step's targets, by their weights on the basis.
  Vectors<double> lastTargets_;
  // The value that each pair had when its residual was small enough.
  Array<double> settledAt_;
};

}  // namespace

std::optional<Vectors<double>> davidson(size_t size, WantedVectors wanted, const Array<double>& guesses,
                                        const BlockOperator& multiply) {
  return Davidson(size, wanted, multiply).run(guesses);
}

size_t davidsonBasis(size_t most) { return most + (kBlocksPerCycle + 3) * kBlock; }

size_t davidsonBytes(size_t size, size_t most) {
  const size_t room = davidsonBasis(most);
  // LAPACK's workspace is two squares of the basis's size.
  return sizeof(double) * (padded(size) * (2 * room + most + 2 * kBlock) + room * (6 * padded(room) + 512));
}

}  // namespace flippa
