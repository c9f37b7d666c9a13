#pragma once

#include <cstdlib>
#include <memory>

namespace mesofit::stochastic {

/// Numbers that start out undefined, aligned alike in every run, since FFTW picks its code by the alignment.
///
/// A large array asks for huge pages: touching small ones for the first time costs almost as much as an FFT.
class FftMemory {
 public:
  explicit FftMemory(std::size_t size);

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] double* data() const { return data_.get(); }
  [[nodiscard]] double& operator[](std::size_t place) const { return data_.get()[place]; }

 private:
  struct Free {
    void operator()(double* data) const { std::free(data); }
  };

  std::size_t size_;
  std::unique_ptr<double, Free> data_;
};

}  // namespace mesofit::stochastic
