#pragma once

#include "kernels/interleaved.hpp"

namespace flippa {
namespace {

// For each byte of signs, its lanes as 1 and -1.
struct SignTable {
  alignas(64) double lanes[256][kInterleaved<double>] = {};

  constexpr SignTable() {
    for (size_t byte = 0; byte < 256; byte++) {
      for (size_t lane = 0; lane < kInterleaved<double>; lane++) lanes[byte][lane] = (byte >> lane & 1) != 0 ? -1 : 1;
    }
  }
};

constexpr SignTable kSignTable;

void sparseNormal(SparseRows<double> rows, const std::uint8_t* signs, const double* vectors, double* sums) {
  const auto entry = [&](size_t k, size_t part) {
    return rows.values[k] * load(kSignTable.lanes[signs[k]] + part * kLanes<double>);
  };
  const auto at = [&](size_t k, size_t part) { return rows.indices[k] * kInterleaved<double> + part * kLanes<double>; };
  for (size_t i = 0; i < rows.count; i++) {
    const size_t end = rows.starts[i + 1];
    Doubles dots[kParts] = {};
    for (size_t k = rows.starts[i]; k < end; k++) {
      FLIPPA_UNROLL
      for (size_t part = 0; part < kParts; part++) dots[part] += entry(k, part) * load(vectors + at(k, part));
    }
    for (size_t k = rows.starts[i]; k < end; k++) {
      FLIPPA_UNROLL
      for (size_t part = 0; part < kParts; part++) {
        store(sums + at(k, part), load(sums + at(k, part)) + entry(k, part) * dots[part]);
      }
    }
  }
}

constexpr size_t kSingleLanes = kInterleaved<float>;

void sparseNormalSingle(SparseRows<float> rows, const std::uint16_t* signs, const float* vectors, float* partial,
                        double* sums) {
  const auto at = [&](size_t k, size_t part) {
    return (rows.indices[k] & ~kEndsSum) * kSingleLanes + part * kLanes<float>;
  };
  const auto term = [&](size_t k, size_t part) {
    return signedLine(rows.values[k], signs[k]).part[part] * load(vectors + at(k, part));
  };
  for (size_t i = 0; i < rows.count; i++) {
    const size_t end = rows.starts[i + 1];
    double dots[kSingleLanes] = {};
    for (size_t k = rows.starts[i]; k < end;) {
      // Two sums, so that each addition need not wait for the last.
      Floats even[kParts] = {};
      Floats odd[kParts] = {};
      const size_t last = least(end, k + kTermsPerSum);
      for (; k + 1 < last; k += 2) {
        FLIPPA_UNROLL
        for (size_t part = 0; part < kParts; part++) {
          even[part] += term(k, part);
          odd[part] += term(k + 1, part);
        }
      }
      FLIPPA_UNROLL
      for (size_t part = 0; part < kParts; part++) {
        if (k < last) even[part] += term(k, part);
        addWidened(dots + part * kLanes<float>, even[part] + odd[part]);
      }
      k = last;
    }
    Floats weights[kParts];
    FLIPPA_UNROLL
    for (size_t part = 0; part < kParts; part++) weights[part] = loadNarrowed(dots + part * kLanes<float>);
    for (size_t k = rows.starts[i]; k < end; k++) {
      const bool endsSum = (rows.indices[k] & kEndsSum) != 0;
      const size_t first = at(k, 0);
      const Line<float> entry = signedLine(rows.values[k], signs[k]);
      FLIPPA_UNROLL
      for (size_t part = 0; part < kParts; part++) {
        const size_t place = first + part * kLanes<float>;
        const Floats sum = load(partial + place) + entry.part[part] * weights[part];
        if (endsSum) addWidened(sums + place, sum);
        store(partial + place, endsSum ? Floats{} : sum);
      }
    }
  }
}

// For `Count` cells of one row.
template <size_t Count>
FLIPPA_INLINE void lowRankAt(const uint32_t* columns, const double* left, const double* right, size_t stride,
                             double* out) {
  Doubles sums[Count] = {};
  for (size_t l = 0; l < stride; l += kLanes<double>) {
    FLIPPA_UNROLL
    for (size_t k = 0; k < Count; k++) sums[k] += load(left + l) * load(right + columns[k] * stride + l);
  }
  const Doubles totals = sumEach<double, Count>(sums);
  __builtin_memcpy(out, &totals, Count * sizeof(double));
}

void lowRankAtCells(SparseRows<double> rows, const double* left, const double* right, size_t stride, double* out) {
  constexpr size_t kAtOnce = kLanes<double>;
  for (size_t i = 0, k = rows.starts[0]; i < rows.count; i++, left += stride) {
    const size_t end = rows.starts[i + 1];
    for (; k + kAtOnce <= end; k += kAtOnce, out += kAtOnce)
      lowRankAt<kAtOnce>(rows.indices + k, left, right, stride, out);
    for (; k < end; k++, out++) lowRankAt<1>(rows.indices + k, left, right, stride, out);
  }
}

}  // namespace
}  // namespace flippa
