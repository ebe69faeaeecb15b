// Compiled once per instruction set, with FLIPPA_KERNELS and FLIPPA_KERNELS_NAME naming the table.

#include "kernels/kernels.hpp"

#include "kernels/coarse_flipped.hpp"
#include "kernels/gram.hpp"
#include "kernels/random.hpp"
#include "kernels/rows.hpp"
#include "kernels/signed.hpp"
#include "kernels/sparse.hpp"
#include "kernels/view.hpp"

namespace flippa {

const Kernels FLIPPA_KERNELS = {
    FLIPPA_KERNELS_NAME,
    kVectorBytes == 64,
    {dotRows<float>, addRows<float>, flipRows<float>},
    {dotRows<double>, addRows<double>, flipRows<double>},
    kCoarseKernels,
    philox,
    transposeBits,
    gatherBits,
    spreadBit,
    addGram,
    tileRows,
    tileSparse,
    signedNormal,
    sparseNormal,
    sparseNormalSingle,
    dotSquares,
    addSquares,
    countAbove,
    applyView,
    widenFloats,
    widenBytes,
};

}  // namespace flippa
