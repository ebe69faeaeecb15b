#include "nulls/signs.hpp"

#include <array>
#include <map>

#include "kernels/dispatch.hpp"
#include "scheduler/pool.hpp"
#include "support/error.hpp"

namespace flippa {
namespace {

// Counters per call of the generator.
constexpr size_t kBatch = 256;

using Counters = std::array<uint32_t, kBatch>;
using Output = std::array<uint32_t, 4 * kBatch>;
using Square = std::array<uint32_t, kSignGroup>;

constexpr uint32_t blockOf(uint32_t key) { return key / 128; }
constexpr uint32_t wordOf(uint32_t key) { return key / 32 % 4; }

}  // namespace

DenseSigns::DenseSigns(const NullModel& model, Shape shape)
    : model_(model), shape_(shape), stride_(padded(shape.width())) {
  if (!model.labels.empty()) {
    planLabels();
    return;
  }
  rowKeys_ = Buffer<uint32_t>::zeros(roundUp(shape.rows, kSignGroup));
  for (size_t i = 0; i < shape.rows; i++) rowKeys_[i] = model.rowKey(i);
  for (size_t j = 0; j < model.columnGroups.size(); j++) groupsColumns_ |= model.columnGroups[j] != j;
  if (!shape.isWide()) {
    planTall();
  } else if (groupsColumns_) {
    planWideGroups();
  }
}

void DenseSigns::draw(uint32_t trial, size_t begin, size_t end, uint32_t* words) const {
  const PhiloxStream stream = model_.stream(trial, kSignStream);
  if (!model_.labels.empty()) {
    drawLabels(stream, begin, end, words);
  } else if (!shape_.isWide()) {
    drawTall(stream, begin, end, words);
  } else if (groupsColumns_) {
    drawWideGroups(stream, begin, end, words);
  } else {
    drawWideEntries(stream, begin, end, words);
  }
}

void DenseSigns::planTall() {
  std::map<uint32_t, Array<uint32_t>> columnsByWord;
  for (size_t j = 0; j < shape_.columns; j++)
    columnsByWord[model_.columnKey(j) / 32].push_back(static_cast<uint32_t>(j));
  for (auto& [index, columns] : columnsByWord) keyWords_.push_back({index, std::move(columns)});
}

void DenseSigns::planWideGroups() {
  for (size_t first = 0; first < shape_.columns; first += kSignWindow) {
    std::map<std::pair<uint32_t, uint32_t>, uint32_t> masks;
    for (size_t j = first; j < std::min(shape_.columns, first + kSignWindow); j++)
      masks[{model_.columnGroups[j], static_cast<uint32_t>(j / kSignGroup)}] |= 1U << j % kSignGroup;
    Array<KeyRun>& runs = keyRuns_.emplace_back();
    for (const auto& [place, mask] : masks) runs.push_back({place.first, place.second, mask});
  }
}

void DenseSigns::planLabels() {
  Array<uint32_t> blocks;
  for (const uint32_t label : model_.labels) {
    if (blocks.empty() || blocks.back() != blockOf(label)) blocks.push_back(blockOf(label));
  }
  std::sort(blocks.begin(), blocks.end());
  blocks.erase(std::unique(blocks.begin(), blocks.end()), blocks.end());
  labelBlocks_ = Buffer<uint32_t>::zeros(padded(blocks.size()));
  std::copy(blocks.begin(), blocks.end(), labelBlocks_.data());

  labelBits_ = Buffer<uint32_t>::uninitialized(shape_.cells());
  for (size_t i = 0; i < shape_.rows; i++) {
    Pool::checkpoint();
    for (size_t j = 0; j < shape_.columns; j++) {
      const uint32_t label = model_.labels[i * shape_.columns + j];
      const auto block =
          static_cast<size_t>(std::lower_bound(blocks.begin(), blocks.end(), blockOf(label)) - blocks.begin());
      labelBits_[shape_.offset(i, j)] =
          static_cast<uint32_t>((wordOf(label) * labelBlocks_.size() + block) * 32 + label % 32);
    }
  }
}

// Here the generator's words are already the sign words: 32 neighbouring columns of one row.
void DenseSigns::drawWideEntries(PhiloxStream stream, size_t begin, size_t end, uint32_t* words) const {
  const size_t groups = ceilDiv(end - begin, kSignGroup);
  Counters blocks;
  Output output;
  for (size_t group = 0; group < groups; group += 4) {
    if (group % kBatch == 0) Pool::checkpoint();
    std::fill_n(blocks.data(), std::min(kBatch, stride_), static_cast<uint32_t>(begin / kSignWindow + group / 4));
    for (size_t top = 0; top < stride_; top += kBatch) {
      const size_t count = std::min(kBatch, stride_ - top);
      kernels().philox(stream, blocks.data(), rowKeys_.data() + top, count, output.data(), kBatch);
      for (size_t word = 0; word < std::min<size_t>(4, groups - group); word++) {
        std::copy_n(&output[word * kBatch], count, words + (group + word) * stride_ + top);
      }
    }
  }
}

// Each key's bit is spread over the rows that have the key.
void DenseSigns::drawWideGroups(PhiloxStream stream, size_t begin, size_t end, uint32_t* words) const {
  std::fill_n(words, ceilDiv(end - begin, kSignGroup) * stride_, 0);
  Counters blocks;
  Output output;
  for (size_t top = 0; top < stride_; top += kBatch) {
    Pool::checkpoint();
    const size_t count = std::min(kBatch, stride_ - top);
    blocks[0] = UINT32_MAX;
    for (size_t window = begin / kSignWindow; window * kSignWindow < end; window++) {
      for (const auto [key, group, mask] : keyRuns_[window]) {
        if (blocks[0] != blockOf(key)) {
          std::fill_n(blocks.data(), count, blockOf(key));
          kernels().philox(stream, blocks.data(), rowKeys_.data() + top, count, output.data(), kBatch);
        }
        uint32_t* row = words + (group - begin / kSignGroup) * stride_ + top;
        kernels().spreadBit(&output[wordOf(key) * kBatch], count, key % 32, mask, row);
      }
    }
  }
}

// The generator's words lie along a row, so squares of 32 by 32 bits are transposed.
void DenseSigns::drawTall(PhiloxStream stream, size_t begin, size_t end, uint32_t* words) const {
  Counters blocks;
  Output output;
  Square byKey;
  for (size_t top = begin; top < end; top += kBatch) {
    Pool::checkpoint();
    const size_t count = std::min(kBatch, roundUp(end, kSignGroup) - top);
    for (size_t k = 0; k < keyWords_.size(); k++) {
      const auto& [index, columns] = keyWords_[k];
      if (k == 0 || keyWords_[k - 1].index / 4 != index / 4) {
        std::fill_n(blocks.data(), count, index / 4);
        kernels().philox(stream, blocks.data(), rowKeys_.data() + top, count, output.data(), kBatch);
      }
      for (size_t i = 0; i < count; i += kSignGroup) {
        const uint32_t* square = &output[index % 4 * kBatch + i];
        uint32_t* row = words + (top - begin + i) / kSignGroup * stride_;
        if (!groupsColumns_ && columns.front() + kSignGroup <= stride_) {
          kernels().transposeBits(square, row + columns.front());
          continue;
        }
        kernels().transposeBits(square, byKey.data());
        for (const uint32_t j : columns) row[j] = byKey[model_.columnKey(j) % 32];
      }
    }
  }
}

void DenseSigns::drawLabels(PhiloxStream stream, size_t begin, size_t end, uint32_t* words) const {
  const size_t blocks = labelBlocks_.size();
  const auto table = Buffer<uint32_t>::uninitialized(4 * blocks);
  const Counters rowZero{};
  for (size_t first = 0; first < blocks; first += kBatch) {
    kernels().philox(stream, &labelBlocks_[first], rowZero.data(), std::min(kBatch, blocks - first), &table[first],
                     blocks);
  }
  const size_t width = shape_.width();
  for (size_t top = begin; top < end; top += kSignGroup, words += stride_) {
    Pool::checkpoint();
    const Rows<uint32_t> bits{&labelBits_[top * width], width, std::min(kSignGroup, end - top), width};
    kernels().gatherBits(bits, table.data(), words);
  }
}

TrialSigns::TrialSigns(const DenseSigns& signs, bool whole)
    : signs_(&signs),
      rows_(rowsIn(signs.shape(), whole)),
      words_(Buffer<uint32_t>::zeros(wordsIn(signs.shape(), rows_))) {}

const uint32_t* TrialSigns::from(size_t row) {
  const Shape shape = signs_->shape();
  if (row < begin_ || row >= end_) {
    begin_ = row / rows_ * rows_;
    end_ = std::min(shape.height(), begin_ + rows_);
    signs_->draw(trial_, begin_, end_, words_.data());
  }
  return &words_[(row - begin_) / kSignGroup * padded(shape.width())];
}

template <class Word>
void drawSparseSigns(const NullModel& model, const Sparse& matrix, uint32_t trial, size_t lane, Word* signs) {
  Counters keys{};
  Counters blocks{};
  Counters rows{};
  Output output;
  const uint32_t* starts = matrix.starts.data();
  for (size_t first = 0, line = 0; first < matrix.values.size(); first += kBatch) {
    Pool::checkpoint();
    const size_t count = std::min(kBatch, matrix.values.size() - first);
    for (size_t k = 0; k < count; k++) {
      while (starts[line + 1] <= first + k) line++;
      const size_t index = matrix.indices[first + k];
      const size_t i = matrix.isWide() ? index : line;
      const size_t j = matrix.isWide() ? line : index;
      keys[k] = model.labels.empty() ? model.columnKey(j) : model.labels[i * matrix.columns + j];
      rows[k] = model.labels.empty() ? model.rowKey(i) : 0;
      blocks[k] = blockOf(keys[k]);
    }
    kernels().philox(model.stream(trial, kSignStream), blocks.data(), rows.data(), count, output.data(), kBatch);
    for (size_t k = 0; k < count; k++) {
      const uint32_t bit = output[wordOf(keys[k]) * kBatch + k] >> (keys[k] % 32) & 1;
      signs[first + k] = static_cast<Word>((signs[first + k] & ~(1U << lane)) | bit << lane);
    }
  }
}

template void drawSparseSigns(const NullModel&, const Sparse&, uint32_t, size_t, uint8_t*);
template void drawSparseSigns(const NullModel&, const Sparse&, uint32_t, size_t, uint16_t*);

}  // namespace flippa
