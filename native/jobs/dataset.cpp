#include "jobs/dataset.hpp"

#include "scheduler/parallel.hpp"
#include "support/error.hpp"
#include "support/floating_point.hpp"

namespace flippa {
namespace {

// These only order jobs in the pool, so they are rough.
constexpr double kSecondsPerCellPass = 1e-9;
constexpr double kPassesPerGramColumn = 0.1;
constexpr double kSparsePassesPerSpectrum = 500;

// Preparing this many cells takes the calling thread about as long as waking another would: 50 microseconds.
constexpr size_t kMostCellsChangedHere = 5000;

class SingleSlice final : public Work {
 public:
  SingleSlice(double seconds, std::function<void()> action) : seconds_(seconds), action_(std::move(action)) {}
  [[nodiscard]] double sliceSeconds() const override { return seconds_; }
  void runSlice() override { action_(); }

 private:
  double seconds_;
  std::function<void()> action_;
};

bool fits(const Array<uint32_t>& keys, size_t size) { return keys.empty() || keys.size() == size; }

double secondsFor(const Matrix& matrix, double passes) {
  return kSecondsPerCellPass * passes * static_cast<double>(storageOf(matrix).values);
}

}  // namespace

Dataset::Dataset(Stored stored, size_t threads) : share_(std::make_shared<ThreadShare>(ThreadShare{threads, 0})) {
  matrix_->stored = std::move(stored);
}

template <class T>
void Dataset::write(const T* cells, size_t count, size_t firstLine, bool columnMajor) {
  require(!writer_ && std::holds_alternative<Dense<T>>(matrix_->stored), "the matrix does not take these cells");
  auto& dense = std::get<Dense<T>>(matrix_->stored);
  if (cellsWritten_ == 0) columnMajor_ = columnMajor;
  require(columnMajor == columnMajor_ && firstLine * (columnMajor ? dense.rows : dense.columns) == cellsWritten_,
          "the lines are out of order");
  dense.writeLines(cells, count, firstLine, columnMajor);
  cellsWritten_ += count;
}

template void Dataset::write(const double*, size_t, size_t, bool);
template void Dataset::write(const float*, size_t, size_t, bool);
template void Dataset::write(const uint8_t*, size_t, size_t, bool);

template <class Change>
auto Dataset::submitChange(Change change) {
  const bool isFirst = stage() == Stage::Copying;
  require(!isFirst || std::holds_alternative<Sparse>(matrix_->stored) || cellsWritten_ == matrix_->shape().cells(),
          "some cells were never written");
  noise_.reset();
  require(matrix_.use_count() == 1, "another job is reading the matrix");
  auto outcome = std::make_shared<decltype(change(matrix_).first)>();
  *stage_ = Stage::Failed;
  auto run = [matrix = matrix_, stage = stage_, isFirst, change = std::move(change), outcome] {
    if (auto* sparse = std::get_if<Sparse>(&matrix->stored); sparse != nullptr && isFirst) sparse->normalize();
    std::tie(*outcome, *stage) = change(matrix);
  };
  auto work = std::make_unique<SingleSlice>(secondsFor(*matrix_, 2), std::move(run));
  if (matrix_->shape().cells() <= kMostCellsChangedHere) {
    Pool::runHere(*(writer_ = std::make_shared<Job>(std::move(work), share_)));
  } else {
    writer_ = submit(std::move(work));
  }
  return Submitted<typename decltype(outcome)::element_type>{writer_, outcome};
}

template <class Action>
auto Dataset::submitReading(double passes, Action action) {
  auto outcome = std::make_shared<decltype(action())>();
  auto run = [share = share_, action = std::move(action), outcome] {
    [[maybe_unused]] const FlushDenormals flush;
    const ParallelScope scope(share);
    *outcome = action();
  };
  return Submitted<decltype(action())>{
      submit(std::make_unique<SingleSlice>(secondsFor(*matrix_, passes), std::move(run))), outcome};
}

Submitted<Screened> Dataset::screen(const ScreenRequest& request) {
  require(stage() == Stage::Copying, "screening comes first");
  return submitChange([request](const std::shared_ptr<Matrix>& matrix) {
    Screened screened = flippa::screen(matrix->stored, request);
    const Stage reached = screened.fault.kind == nullptr ? Stage::Screened : Stage::Failed;
    return std::pair(std::move(screened), reached);
  });
}

Submitted<Prepared> Dataset::prepare(const PrepareRequest& request) {
  require(stage() <= Stage::Screened, "the data are already prepared");
  require(request.missing != Missing::Mean || request.centerColumns, "column means need centred columns");
  return submitChange([request](const std::shared_ptr<Matrix>& matrix) {
    Prepared prepared = flippa::prepare(matrix, request);
    const Stage reached = prepared.fault.kind == nullptr ? Stage::Prepared : Stage::Failed;
    return std::pair(std::move(prepared), reached);
  });
}

Submitted<MissingCells> Dataset::missingCells() {
  return submitReading(2, [cells = viewed({})] { return flippa::missingCells(*cells->matrix); });
}

Submitted<Done> Dataset::fill(const UserView& change) {
  auto terms = std::make_shared<LowRank>(toTallVectors(preparedShape(), change.left, change.right));
  require(terms->longSide.count() == terms->shortSide.count(), "a term lacks one of its vectors");
  return submitChange([terms](const std::shared_ptr<Matrix>& matrix) {
    matrix->addToMissing(*terms);
    return std::pair(Done{}, Stage::Prepared);
  });
}

Submitted<Measures> Dataset::measure(const UserView& view, const UserView& bases) {
  auto vectors = std::make_shared<LowRank>(toTallVectors(preparedShape(), bases.left, bases.right));
  return submitReading(1, [cells = viewed(view), vectors] { return flippa::measure(*cells, *vectors); });
}

Submitted<Balance> Dataset::balance(const UserView& view, size_t steps, bool fast) {
  return submitReading(static_cast<double>(steps),
                       [cells = viewed(view), steps, fast] { return flippa::balance(*cells, steps, fast); });
}

Submitted<Array<double>> Dataset::read(const UserView& view, Array<uint32_t> rows, Array<uint32_t> columns,
                                       bool markMissing) {
  return submitReading(1, [cells = viewed(view), rows = std::move(rows), columns = std::move(columns), markMissing] {
    return readCells(*cells, rows, columns, markMissing);
  });
}

Submitted<Spectrum> Dataset::spectrum(const UserView& view, SpectrumRequest request) {
  const size_t width = preparedShape().width();
  require(request.count <= width, "more values were asked for than there are");
  require(request.start.size() % width == 0, "the guesses do not fit the matrix");
  const bool sparse = std::holds_alternative<Sparse>(matrix_->stored);
  const double passes = sparse ? kSparsePassesPerSpectrum : kPassesPerGramColumn * static_cast<double>(width);
  return submitReading(
      passes, [cells = viewed(view), request = std::move(request)] { return flippa::spectrum(*cells, request); });
}

void Dataset::setNoise(const UserView& view, const UserView& bases) {
  const Shape shape = preparedShape();
  noise_ =
      std::make_shared<Noise>(Viewed(matrix_, toTallView(shape, view)), toTallVectors(shape, bases.left, bases.right));
}

Submitted<TrialValues> Dataset::trials(TrialsRequest request) {
  const Shape shape = preparedShape();
  if (!noise_) setNoise({}, {});
  const NullModel& model = request.model;
  require(request.options.count <= (request.bounds ? 1 : shape.width()), "more values were asked for than there are");
  require(
      fits(model.rowGroups, shape.rows) && fits(model.columnGroups, shape.columns) && fits(model.labels, shape.cells()),
      "the blocks do not fit the matrix");
  require(traitsOf(model.kind).labelsCells == !model.labels.empty(), "the labels do not fit the null model");
  const RouteOptions& options = request.options;
  require(!options.sparse || (noise_->cells.asStored<Sparse>() != nullptr && noise_->projected() == 0 &&
                              traitsOf(model.kind).flips && options.solver == Solver::Lanczos),
          "the null matrices are not sparse");
  require(options.thinTo == 0 || (options.fast && options.count == 1 && options.solver == Solver::Lanczos),
          "these trials cannot be thinned");
  auto outcome = std::make_shared<TrialValues>();
  return {submit(trialsWork(noise_, std::move(request), outcome, share_)), outcome};
}

std::shared_ptr<Job> Dataset::submit(std::unique_ptr<Work> work) {
  auto job = std::make_shared<Job>(std::move(work), share_);
  Pool::instance().submit(job);
  return job;
}

Dataset::Stage Dataset::stage() const {
  require(!writer_ || writer_->waitFor({}), "the matrix is being changed");
  return *stage_;
}

Shape Dataset::preparedShape() const {
  require(stage() == Stage::Prepared, "the data are not prepared");
  return matrix_->shape();
}

std::shared_ptr<const Viewed> Dataset::viewed(const UserView& view) const {
  return std::make_shared<Viewed>(matrix_, toTallView(preparedShape(), view));
}

}  // namespace flippa
