#include "solvers/spectrum.hpp"

#include <cmath>
#include <numeric>

#include "cells/products.hpp"
#include "kernels/word_stream.hpp"
#include "solvers/davidson.hpp"
#include "solvers/lanczos.hpp"
#include "solvers/lapack.hpp"
#include "solvers/steps.hpp"
#include "support/transpose.hpp"

namespace flippa {
namespace {

// A Gram matrix squares the values, so those below this share of the largest lose too many digits in it.
constexpr double kGramRange = 1e-3;

// Down to this share, its vectors are good to 1e-12, so that removing them leaves the smallest values as they were.
constexpr double kSharpRange = 1e-2;

// More values than were asked for cost little once the matrix is tridiagonal, and may save a second run.
constexpr size_t kSpareValuesFrom = 400;

// Cells that are not doubles are expanded for a full SVD only up to this many: 8 MB.
constexpr size_t kSmallCells = size_t{1} << 20;

// A Gram matrix may be larger than the stored cells up to this many bytes. Sparse cells have a cheap way without it.
constexpr size_t kSmallGram = size_t{128} << 20;
constexpr size_t kSmallGramOfSparse = size_t{16} << 20;

// Below this size, dsyevr takes less time than even a few Lanczos steps and their checks.
constexpr size_t kLeastIteratedSize = 128;

// A stored value in a sparse product takes about as long as this many multiplications in dsyrk.
constexpr double kSparseProductCost = 48;

// Smaller matrices take milliseconds by any method.
constexpr size_t kLeastBlockValues = 100'000;
constexpr size_t kLeastBlockWidth = 384;

// In multiplications of dsyrk: a block's pass for each sparse value and for each dense cell; its work on the basis, for
// each entry of that. They are from profiles on Zen 5.
constexpr double kSparseBlockCost = 60;
constexpr double kDenseBlockCost = 40;
constexpr double kBasisCost = 100;

// About how many passes a block of vectors takes: at the edge of noise, and from guesses at values that stand clear.
constexpr double blockPasses(bool isEasy, bool fast) { return isEasy ? (fast ? 5 : 15) : (fast ? 35 : 130); }

bool mayExpand(Shape shape, Storage storage) {
  return storage.kind == Storage::Float64 || shape.cells() <= kSmallCells;
}

bool mayFormGram(Shape shape, Storage storage, size_t count) {
  const size_t bytes = Gram::bytes(shape.width());
  if (storage.kind == Storage::Float64 || 4 * count > shape.width()) return true;
  return storage.kind == Storage::Sparse ? bytes <= kSmallGramOfSparse : bytes <= std::max(kSmallGram, storage.bytes());
}

bool formsGram(Shape shape, Storage storage, size_t count) {
  if (!mayFormGram(shape, storage, count)) return false;
  const double forming = 0.5 * static_cast<double>(shape.cells()) * static_cast<double>(shape.width());
  const auto products = static_cast<double>(mostSteps(shape.width(), count) * storage.values);
  return storage.kind != Storage::Sparse || shape.cells() <= kSmallCells || forming < kSparseProductCost * products;
}

bool usesBlocks(Shape shape, Storage storage, const SpectrumRequest& request) {
  const size_t basis = davidsonBasis(request.count);
  if (request.svd || storage.values < kLeastBlockValues || shape.width() < std::max(kLeastBlockWidth, 3 * basis))
    return false;
  if (!mayFormGram(shape, storage, request.count)) return true;
  const double pass =
      (storage.kind == Storage::Sparse ? kSparseBlockCost : kDenseBlockCost) * static_cast<double>(storage.values) +
      kBasisCost * static_cast<double>(basis * shape.width());
  const bool isEasy = request.separated && request.start.size() >= request.count * shape.width();
  const double passes =
      blockPasses(isEasy, request.fast) * static_cast<double>(ceilDiv(request.count, kInterleaved<double>));
  return passes * pass < 0.5 * static_cast<double>(shape.cells()) * static_cast<double>(shape.width());
}

bool lanczosBeatsDsyevr(size_t size, const SpectrumRequest& request) {
  if (request.separated || request.above > 0 || request.fast)
    return size >= kLeastIteratedSize && 8 * request.count <= size;
  return size > 2500 && 30 * request.count <= size;
}

StoppingRule ruleFor(const SpectrumRequest& request) {
  StoppingRule rule;
  rule.count = request.count;
  rule.vectors = true;
  // Values that stand clear converge at once, and what is left of them after deflation must be small beside the noise.
  rule.digits = request.fast && !request.separated ? Digits::Few : Digits::All;
  if (request.least == 1) rule.floor = request.above * request.above;
  return rule;
}

Spectrum oriented(Shape shape, SingularTriplets triplets, size_t count) {
  if (!triplets.left.empty()) {
    triplets.values.resize(count);
    triplets.left.resize(count * shape.height());
    triplets.right.resize(count * shape.width());
  }
  shape.orient(triplets.left, triplets.right);
  return {std::move(triplets.values), std::move(triplets.left), std::move(triplets.right)};
}

template <class Apply>
Vectors<double> lanczosBasis(size_t size, const SpectrumRequest& request, Apply apply) {
  Lanczos<double> lanczos(size, ruleFor(request));
  for (lanczos.start({0, 0, 0, kStartStream}); !lanczos.finished(); lanczos.advance()) {
    Pool::checkpoint();
    apply(lanczos.vector(), lanczos.image());
  }
  Vectors<double> basis(std::min(request.count, lanczos.found().size()), size);
  for (size_t k = 0; k < basis.count(); k++) std::copy_n(lanczos.found()[k].vector.data(), size, basis[k]);
  return basis;
}

// Eigenvectors of A'A whose values are this close have images that are orthogonal to 1e-12 as they are.
bool areSharp(const Array<double>& values) {
  return values.back() > 0 && values.back() >= kSharpRange * values.front() &&
         std::is_sorted(values.begin(), values.end(), std::greater<>());
}

// The best components in the span of a basis (Rayleigh-Ritz), from its images, whose values are not squared. Lanczos
// takes its vectors from several runs, so those are not the Ritz vectors of one space.
Spectrum componentsWithin(const Viewed& viewed, const Vectors<double>& basis, bool vectors, bool areRitzVectors) {
  const size_t count = basis.count();
  const size_t height = viewed.height();
  SingularTriplets triplets{Array<double>(count), multiplyEach(viewed, basis), {}};
  for (size_t k = 0; k < count; k++) {
    const double* image = &triplets.left[k * height];
    triplets.values[k] = std::sqrt(std::inner_product(image, image + height, image, 0.0));
  }
  if (areRitzVectors && areSharp(triplets.values)) {
    if (!vectors) return {std::move(triplets.values), {}, {}};
    for (size_t k = 0; k < count; k++) {
      double* image = &triplets.left[k * height];
      std::transform(image, image + height, image,
                     [unit = 1 / triplets.values[k]](double entry) { return entry * unit; });
    }
    triplets.right = basis.pack();
    return oriented(viewed, std::move(triplets), count);
  }
  Dense<double> images({height, count});
  copyTransposed(Rows<double>{triplets.left.data(), height, count, height}, images.values.data(), count);
  triplets = {};
  HeldPanels panels(images);
  triplets = fullSvd(panels, vectors, false);
  if (vectors) {
    Array<double> rotated(count * viewed.width());
    multiply({triplets.right.data(), count, count, count}, basis.rows(), rotated.data(), viewed.width());
    triplets.right = std::move(rotated);
  }
  return oriented(viewed, std::move(triplets), count);
}

Spectrum spectrumByLanczos(const Viewed& viewed, const SpectrumRequest& request) {
  const auto multiply = [&](const double* vector, double* out) { multiplyNormal(viewed, vector, out); };
  return componentsWithin(viewed, lanczosBasis(viewed.width(), request, multiply), request.vectors, false);
}

Spectrum spectrumByBlocks(const Viewed& viewed, const SpectrumRequest& request) {
  const WantedVectors wanted{request.least, request.count, request.above * request.above, request.fast};
  const auto basis = davidson(viewed.width(), wanted, request.start, [&](const auto& vectors, const auto& images) {
    multiplyNormal(viewed, vectors, images);
  });
  return basis ? componentsWithin(viewed, *basis, request.vectors, true) : spectrumByLanczos(viewed, request);
}

// The values that the Gram matrix gives accurately.
Array<double> trustedValues(Gram& gram, const SpectrumRequest& request) {
  const size_t count = gram.size >= kSpareValuesFrom ? gram.size : request.count;
  Array<double> values;
  for (const double square : gramEigenpairs(gram, count, false, request.alone).values) {
    const double value = std::sqrt(std::max(0.0, square));
    if (!values.empty() && value < kGramRange * values.front()) break;
    values.push_back(value);
  }
  return values;
}

// Empty where a full SVD would be the better way to the smallest values asked for.
Spectrum spectrumByGram(const Viewed& viewed, const SpectrumRequest& request, bool mayGiveUp) {
  const size_t size = viewed.width();
  ViewPanels panels(viewed);
  Gram gram(size);
  formGram(panels, gram, request.alone);
  if (lanczosBeatsDsyevr(size, request)) {
    const auto multiply = [&](const double* vector, double* out) { multiplyGram(gram, vector, out); };
    return componentsWithin(viewed, lanczosBasis(size, request, multiply), request.vectors, false);
  }
  if (!request.vectors) {
    Array<double> values = trustedValues(gram, request);
    if (values.size() >= request.count) return {std::move(values), {}, {}};
    if (mayGiveUp && 4 * request.count > size) return {};
    formGram(panels, gram, request.alone);
  }
  const auto basis = Vectors<double>::unpack(gramEigenpairs(gram, request.count, true, request.alone).vectors.data(),
                                             request.count, size);
  return componentsWithin(viewed, basis, request.vectors, true);
}

// Whether the squaring has cost some of the vectors too many digits. Values under 1e-7 of the first count as zero.
bool hasBlurredVectors(const Spectrum& found, size_t size) {
  const auto isBlurred = [top = found.values.front()](double value) {
    return value < 1e-4 * top && value > 1e-7 * top;
  };
  return !found.left.empty() && found.values.size() < size &&
         std::any_of(found.values.begin(), found.values.end(), isBlurred);
}

// Keeps the components whose vectors are sharp, and finds the others again in the view without those.
Spectrum withRestRefound(const Viewed& viewed, SpectrumRequest request, Spectrum found) {
  const auto isSharp = [top = found.values.front()](double value) { return value >= kSharpRange * top; };
  const auto sharp = static_cast<size_t>(std::count_if(found.values.begin(), found.values.end(), isSharp));
  found.values.resize(sharp);
  found.left.resize(sharp * viewed.rows);
  found.right.resize(sharp * viewed.columns);
  UserView removal{Array<double>(viewed.rows, 1), Array<double>(viewed.columns, 1), found.left, found.right};
  for (size_t k = 0; k < removal.right.size(); k++) removal.right[k] *= found.values[k / viewed.columns];
  Viewed remainder(viewed.matrix, {});
  remainder.view = compose(viewed, viewed.view, toTallView(viewed, std::exchange(removal, {})));
  request.count -= sharp;
  request.least = std::max(request.least, sharp + 1) - sharp;
  request.start.clear();
  const Spectrum rest = spectrum(remainder, request);
  for (const auto part : {&Spectrum::values, &Spectrum::left, &Spectrum::right})
    (found.*part).insert((found.*part).end(), (rest.*part).begin(), (rest.*part).end());
  return found;
}

}  // namespace

Storage storageOf(const Matrix& matrix) {
  const auto* sparse = std::get_if<Sparse>(&matrix.stored);
  return {static_cast<Storage::Kind>(matrix.stored.index()),
          sparse != nullptr ? sparse->values.size() : matrix.shape().cells()};
}

Spectrum spectrum(const Viewed& viewed, const SpectrumRequest& request) {
  if (!request.svd) {
    const Storage storage = storageOf(*viewed.matrix);
    Spectrum found;
    if (usesBlocks(viewed, storage, request)) {
      found = spectrumByBlocks(viewed, request);
    } else if (formsGram(viewed, storage, request.count)) {
      found = spectrumByGram(viewed, request, mayExpand(viewed, storage));
    } else {
      found = spectrumByLanczos(viewed, request);
    }
    if (!found.values.empty())
      return hasBlurredVectors(found, viewed.width()) ? withRestRefound(viewed, request, std::move(found)) : found;
  }
  ViewPanels panels(viewed);
  return oriented(viewed, fullSvd(panels, request.vectors, request.alone), request.count);
}

bool spectrumIterates(Shape shape, Storage storage, const SpectrumRequest& request) {
  return usesBlocks(shape, storage, request);
}

double spectrumBytes(Shape shape, Storage storage, const SpectrumRequest& request) {
  const auto height = static_cast<double>(shape.height());
  const auto width = static_cast<double>(shape.width());
  // The copy, and for vectors both sets of them and dgesdd's workspace of four squares.
  const auto svd = [&](double columns) {
    return sizeof(double) *
           (request.vectors ? 2 * height * columns + 6 * columns * columns : height * columns + 80 * columns);
  };
  const auto count = static_cast<double>(request.count);
  const double panel = sizeof(double) * std::min<double>(kBlasPanelRows, height) * width;
  if (request.svd) return panel + svd(width);
  const double gram = mayFormGram(shape, storage, request.count) ? static_cast<double>(Gram::bytes(shape.width())) : 0;
  const bool iterates = gram == 0 || storage.kind == Storage::Sparse || shape.width() >= kLeastIteratedSize;
  const size_t steps = mostSteps(shape.width(), request.count);
  const auto lanczos =
      static_cast<double>(iterates ? Lanczos<double>::bytes(shape.width(), ruleFor(request), steps) : 0);
  const bool mayUseBlocks = storage.values >= kLeastBlockValues && shape.width() >= kLeastBlockWidth;
  const auto blocks = static_cast<double>(mayUseBlocks ? davidsonBytes(shape.width(), request.count) : 0);
  const double within = sizeof(double) * count * (height + 3 * width) + svd(count);
  const bool fallsBack = mayExpand(shape, storage) && !request.vectors && 4 * count > width;
  return panel + std::max(gram + std::max({lanczos, blocks, within}), fallsBack ? svd(width) : 0);
}

}  // namespace flippa
