#pragma once

#include <complex>
#include <span>

#include "core/random.hpp"

namespace mesofit::stochastic {

/// Fills `noise` with numbers whose real and imaginary parts are independent and standard normal. The first numbers
/// of a seed are the same however many are asked for. Unlike a Random it costs nothing to start, so each row of a
/// spectrum and each point of a field can have a seed of its own.
void fill_with_noise(Seed seed, std::span<std::complex<double>> noise);

}  // namespace mesofit::stochastic
