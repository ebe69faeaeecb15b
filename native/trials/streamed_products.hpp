#pragma once

// The products that hold neither the noise nor its signs, and make both again in each pass.

#include "trials/products.hpp"

namespace flippa {

std::unique_ptr<Products<float>> makeStreamedSingles(const Route& route, Noise& noise, const NullSource& source);
std::unique_ptr<Products<double>> makeStreamedDoubles(const NullSource& source);

}  // namespace flippa
