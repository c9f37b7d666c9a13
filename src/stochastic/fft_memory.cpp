#include "stochastic/fft_memory.hpp"

#include <sys/mman.h>

#include <new>

namespace mesofit::stochastic {

FftMemory::FftMemory(std::size_t size) : size_(size) {
  constexpr std::size_t cache_line = 64;
  constexpr std::size_t huge_page = 2 << 20;
  const std::size_t bytes = size * sizeof(double);
  const std::size_t alignment = bytes < huge_page ? cache_line : huge_page;
  data_.reset(static_cast<double*>(std::aligned_alloc(alignment, (bytes / alignment + 1) * alignment)));
  if (!data_) {
    throw std::bad_alloc();
  }
#ifdef MADV_HUGEPAGE
  if (alignment == huge_page) {
    madvise(data_.get(), bytes, MADV_HUGEPAGE);
  }
#endif
}

}  // namespace mesofit::stochastic
