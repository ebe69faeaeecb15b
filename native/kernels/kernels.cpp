// Compiled once per instruction set, with FLIPPA_KERNELS and FLIPPA_KERNELS_NAME naming the table.

#include "kernels/kernels.hpp"

#include "kernels/block_gram.hpp"
#include "kernels/coarse_flipped.hpp"
#include "kernels/gram.hpp"
#include "kernels/interleaved.hpp"
#include "kernels/interleaved_gram.hpp"
#include "kernels/random.hpp"
#include "kernels/rows.hpp"
#include "kernels/signed.hpp"
#include "kernels/sparse.hpp"
#include "kernels/thinning.hpp"
#include "kernels/view.hpp"

namespace flippa {

const Kernels FLIPPA_KERNELS = {
    FLIPPA_KERNELS_NAME,
    kVectorBytes == 64,
    {dotRows<float>, addRows<float>, flipRows<float>, dotAcross<float>, addAcross<float>, lanczosStep<float>},
    {dotRows<double>, addRows<double>, flipRows<double>, dotAcross<double>, addAcross<double>, lanczosStep<double>},
    kCoarseKernels,
    {gatherRows, scatterRows, gatherSigned, scatterSigned, philoxByTrial, addInterleavedGram, multiplyPacked},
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
    lowRankAtCells,
    addBlockGram,
    multiplyStrip,
    addCappedSquares,
    drawCells,
};

}  // namespace flippa
