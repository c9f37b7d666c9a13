#pragma once

#include <complex>
#include <memory>
#include <span>
#include <vector>

#include "stochastic/fft_memory.hpp"

struct fftw_plan_s;

/// Fourier transforms on periodic grids, by FFTW. A grid's shape is its number of nodes along each axis, all even; a
/// *row* runs along the last axis. Plans are estimated, never timed, so every run gives the same bits.
namespace mesofit::stochastic {

/// The least even number from `least` on with no prime factor above 5.
[[nodiscard]] int fast_fft_size(int least);

/// The transform of a sequence that is even along each axis, summed over its periodic images. `values` are those at
/// the lags from 0 to `lags` - 1 along each axis, and no axis has fewer nodes. The result is real and even too, and is
/// given at the frequencies from 0 to half the shape.
[[nodiscard]] FftMemory even_transform(FftMemory values, int lags, std::span<const int> shape);

struct FftwDeleter {
  void operator()(fftw_plan_s* plan) const;
};

/// A real function on a grid. It is first given by the amplitudes of its waves, and then turned into its values in
/// place.
class FourierGrid {
 public:
  explicit FourierGrid(std::vector<int> shape);

  [[nodiscard]] int rows() const { return rows_; }

  /// For the frequencies from 0 to half the row's length; their mirror images are implied.
  [[nodiscard]] std::span<std::complex<double>> amplitudes(int row);

  /// Sums the waves. The first and the last amplitudes of the rows hold their own mirror images; each such pair of
  /// independent amplitudes is merged into a conjugate pair of the same variance.
  void synthesise();

  [[nodiscard]] std::span<const double> values(int row) const {
    return {memory_.data() + row * stride_, static_cast<std::size_t>(shape_.back())};
  }

 private:
  std::vector<int> shape_;
  int rows_;
  std::size_t stride_;
  FftMemory memory_;
  std::unique_ptr<fftw_plan_s, FftwDeleter> plan_;
};

}  // namespace mesofit::stochastic
