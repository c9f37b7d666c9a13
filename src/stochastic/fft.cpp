#include "stochastic/fft.hpp"

#include <fftw3.h>

#include <algorithm>
#include <functional>
#include <numbers>
#include <numeric>

namespace mesofit::stochastic {
namespace {

/// Transforms along the first axis, and makes that axis the last.
FftMemory transform_first_axis(const FftMemory& values, int lags, int period) {
  const FftMemory signal(period);
  const FftMemory spectrum(period + 2);
  const std::unique_ptr<fftw_plan_s, FftwDeleter> plan(
      fftw_plan_dft_r2c_1d(period, signal.data(), reinterpret_cast<fftw_complex*>(spectrum.data()), FFTW_ESTIMATE));

  const std::size_t rows = values.size() / lags;
  const int frequencies = period / 2 + 1;
  FftMemory result(rows * frequencies);
  for (std::size_t row = 0; row < rows; ++row) {
    std::fill_n(signal.data(), period, 0);
    signal[0] = values[row];
    for (int lag = 1; lag < lags; ++lag) {
      signal[lag] += values[lag * rows + row];
      signal[period - lag] += values[lag * rows + row];
    }
    fftw_execute(plan.get());
    for (int frequency = 0; frequency < frequencies; ++frequency) {
      result[row * frequencies + frequency] = spectrum[2 * frequency];
    }
  }
  return result;
}

/// The row of the opposite frequencies.
int mirrored_row(int row, std::span<const int> shape) {
  int mirrored = 0;
  int stride = 1;
  for (int axis = static_cast<int>(shape.size()) - 2; axis >= 0; --axis) {
    mirrored += (shape[axis] - row / stride % shape[axis]) % shape[axis] * stride;
    stride *= shape[axis];
  }
  return mirrored;
}

}  // namespace

void FftwDeleter::operator()(fftw_plan_s* plan) const {
  fftw_destroy_plan(plan);
}

int fast_fft_size(int least) {
  for (int size = std::max(2, least + least % 2);; size += 2) {
    int rest = size;
    for (const int prime : {2, 3, 5}) {
      while (rest % prime == 0) {
        rest /= prime;
      }
    }
    if (rest == 1) {
      return size;
    }
  }
}

FftMemory even_transform(FftMemory values, int lags, std::span<const int> shape) {
  for (const int period : shape) {
    values = transform_first_axis(values, lags, period);
  }
  return values;
}

FourierGrid::FourierGrid(std::vector<int> shape)
    : shape_(std::move(shape)),
      rows_(std::accumulate(shape_.begin(), shape_.end() - 1, 1, std::multiplies<>())),
      stride_(shape_.back() + 2),
      memory_(rows_ * stride_),
      plan_(fftw_plan_dft_c2r(static_cast<int>(shape_.size()), shape_.data(),
                              reinterpret_cast<fftw_complex*>(memory_.data()), memory_.data(), FFTW_ESTIMATE)) {}

std::span<std::complex<double>> FourierGrid::amplitudes(int row) {
  return {reinterpret_cast<std::complex<double>*>(memory_.data() + row * stride_), stride_ / 2};
}

void FourierGrid::synthesise() {
  for (int row = 0; row < rows_; ++row) {
    const int mirrored = mirrored_row(row, shape_);
    if (mirrored < row) {
      continue;
    }
    for (const int end : {0, shape_.back() / 2}) {
      const auto merged = (amplitudes(row)[end] + std::conj(amplitudes(mirrored)[end])) / std::numbers::sqrt2;
      amplitudes(row)[end] = merged;
      amplitudes(mirrored)[end] = std::conj(merged);
    }
  }
  fftw_execute(plan_.get());
}

}  // namespace mesofit::stochastic
