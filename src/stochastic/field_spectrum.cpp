#include "stochastic/field_spectrum.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <numeric>

#include "core/lanes.hpp"
#include "stochastic/field_correlation.hpp"
#include "stochastic/field_noise.hpp"

namespace mesofit::stochastic {
namespace {

using Amplitude = std::complex<double>;

/// The kernel at the nodes of a square or a cube with `lags` nodes a side.
std::vector<double> kernel_at_lags(const EmbeddedKernel& kernel, const FieldGrid& grid, int lags) {
  std::vector<double> squares{0};
  for (std::size_t axis = 0; axis < grid.shape.size(); ++axis) {
    std::vector<double> more;
    more.reserve(squares.size() * lags);
    for (const double square : squares) {
      for (int lag = 0; lag < lags; ++lag) {
        more.push_back(square + lag * lag);
      }
    }
    squares.swap(more);
  }
  for (double& value : squares) {
    value = kernel(grid.spacing * std::sqrt(value));
  }
  return squares;
}

/// Where a row of a grid lies in the spectrum.
struct RowFrequency {
  int row = 0;
  /// Among the rows of an even transform. Mirror images share it.
  std::size_t even_row = 0;
  /// The same for the same numbers of waves along the axes, whatever the shape.
  std::uint64_t label = 0;
};

/// For each row of an even transform, the rows of the grid that it serves.
std::vector<std::vector<RowFrequency>> mirror_images(std::span<const int> shape) {
  std::vector<RowFrequency> rows(1);
  for (const int period : shape.first(shape.size() - 1)) {
    std::vector<RowFrequency> more;
    for (const auto& [row, even_row, label] : rows) {
      for (int index = 0; index < period; ++index) {
        const int waves = index <= period / 2 ? index : index - period;
        more.push_back({row * period + index, even_row * (period / 2 + 1) + std::abs(waves),
                        label << 32 | static_cast<std::uint32_t>(waves)});
      }
    }
    rows.swap(more);
  }
  std::vector<std::vector<RowFrequency>> images(std::ranges::max(rows, {}, &RowFrequency::even_row).even_row + 1);
  for (const RowFrequency& row : rows) {
    images[row.even_row].push_back(row);
  }
  return images;
}

/// One entry below the diagonal of a Cholesky factor, for a row of frequencies. It takes no more than is left of
/// its property's density.
MESOFIT_VECTOR_KERNEL void eliminate(int count, const double* pivot, double* entry, double* density_left) {
#pragma omp simd
  for (int k = 0; k < count; ++k) {
    const double most = std::sqrt(std::max(density_left[k], 0.0));
    const double wanted = pivot[k] > 0 ? entry[k] / pivot[k] : 0;
    entry[k] = std::min(std::max(wanted, -most), most);
    density_left[k] -= entry[k] * entry[k];
  }
}

MESOFIT_VECTOR_KERNEL void take_roots(int count, double* densities) {
#pragma omp simd
  for (int k = 0; k < count; ++k) {
    densities[k] = std::sqrt(std::max(densities[k], 0.0));
  }
}

/// amplitudes = rescaling * factor * noise, for a row of frequencies. The noise is used up.
MESOFIT_VECTOR_KERNEL void colour_noise(const Eigen::MatrixXd& rescaling, std::span<const double* const> factor,
                                        std::span<std::vector<Amplitude>> noise,
                                        std::span<Amplitude* const> amplitudes) {
  const auto properties = static_cast<int>(noise.size());
  const std::size_t count = noise[0].size();
  for (int i = properties - 1; i >= 0; --i) {
    for (int j = i; j >= 0; --j) {
      const double* weights = factor[triangle_place(i, j)];
      const Amplitude* terms = noise[j].data();
      Amplitude* sums = noise[i].data();
      for (std::size_t k = 0; k < count; ++k) {
        sums[k] = j == i ? weights[k] * sums[k] : sums[k] + weights[k] * terms[k];
      }
    }
  }
  for (int i = 0; i < properties; ++i) {
    for (int j = 0; j < properties; ++j) {
      const double scale = rescaling(i, j);
      const Amplitude* terms = noise[j].data();
      Amplitude* sums = amplitudes[i];
      for (std::size_t k = 0; k < count; ++k) {
        sums[k] = j == 0 ? scale * terms[k] : sums[k] + scale * terms[k];
      }
    }
  }
}

}  // namespace

FieldSpectrum::FieldSpectrum(const FieldGrid& grid, const EmbeddedKernel& kernel,
                             std::span<const FunctionTable> correlations, const Eigen::MatrixXd& at_point)
    : shape_(grid.shape), properties_(static_cast<int>(at_point.rows())), frequencies_(shape_.back() / 2 + 1) {
  const int nodes = std::accumulate(shape_.begin(), shape_.end(), 1, std::multiplies<>());
  const int lags = std::min(static_cast<int>(kernel.reach() / grid.spacing) + 1, std::ranges::min(shape_));
  const std::vector<double> kernel_values = kernel_at_lags(kernel, grid, lags);
  for (const FunctionTable& correlation : correlations) {
    // What is left beyond the reach is a wave of frequency zero.
    const double level = correlation(kernel(kernel.reach()));
    FftMemory covariances(kernel_values.size());
    std::ranges::transform(kernel_values, covariances.data(),
                           [&](double value) { return (correlation(value) - level) / nodes; });
    factor_.push_back(even_transform(std::move(covariances), lags, shape_));
    factor_.back()[0] += level;
  }

  Eigen::MatrixXd covariance = Eigen::MatrixXd::Zero(properties_, properties_);
  for (const std::vector<RowFrequency>& images : mirror_images(shape_)) {
    const std::size_t begin = images[0].even_row * frequencies_;
    factorise(begin);
    covariance += images.size() * covariance_of_row(begin);
  }
  // The real and the imaginary part of an amplitude each bring half of its variance.
  rescaling_ = semidefinite_power(at_point, 0.5) * semidefinite_power(covariance, -0.5) / std::numbers::sqrt2;
}

void FieldSpectrum::factorise(std::size_t begin) {
  const auto entry = [&](int i, int j) { return &factor_[triangle_place(i, j)][begin]; };
  const auto array = [&](int i, int j) { return Eigen::Map<Eigen::ArrayXd>(entry(i, j), frequencies_); };
  for (int i = 0; i < properties_; ++i) {
    for (int j = 0; j < i; ++j) {
      for (int s = 0; s < j; ++s) {
        array(i, j) -= array(i, s) * array(j, s);
      }
      eliminate(frequencies_, entry(j, j), entry(i, j), entry(i, i));
    }
    take_roots(frequencies_, entry(i, i));
  }
}

Eigen::MatrixXd FieldSpectrum::covariance_of_row(std::size_t begin) const {
  const auto vector = [&](int i, int j) {
    return Eigen::Map<const Eigen::VectorXd>(&factor_[triangle_place(i, j)][begin], frequencies_);
  };
  const int last = frequencies_ - 1;
  Eigen::MatrixXd covariance = Eigen::MatrixXd::Zero(properties_, properties_);
  for (int i = 0; i < properties_; ++i) {
    for (int j = 0; j <= i; ++j) {
      for (int s = 0; s <= j; ++s) {
        // All frequencies but the first and the last have a mirror image.
        covariance(i, j) += 2 * vector(i, s).dot(vector(j, s)) - vector(i, s)[0] * vector(j, s)[0] -
                            vector(i, s)[last] * vector(j, s)[last];
      }
      covariance(j, i) = covariance(i, j);
    }
  }
  return covariance;
}

void FieldSpectrum::draw(Seed seed, std::span<FourierGrid> scores) const {
  std::vector<std::vector<Amplitude>> noise(properties_, std::vector<Amplitude>(frequencies_));
  std::vector<const double*> factor(factor_.size());
  std::vector<Amplitude*> amplitudes(properties_);
  for (const std::vector<RowFrequency>& images : mirror_images(shape_)) {
    for (std::size_t entry = 0; entry < factor.size(); ++entry) {
      factor[entry] = &factor_[entry][images[0].even_row * frequencies_];
    }
    for (const RowFrequency& image : images) {
      const Seed row_seed = derive_seed(seed, "waves", image.label);
      for (int i = 0; i < properties_; ++i) {
        fill_with_noise(derive_seed(row_seed, "property", i), noise[i]);
        amplitudes[i] = scores[i].amplitudes(image.row).data();
      }
      colour_noise(rescaling_, factor, noise, amplitudes);
    }
  }
}

}  // namespace mesofit::stochastic
