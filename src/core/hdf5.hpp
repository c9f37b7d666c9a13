#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <span>
#include <string>

namespace mesofit {

/// Fills a new HDF5 file. Names are paths such as `fields/3/damage`; their groups are made as needed.
/// Every member throws RunError.
class Hdf5Writer {
 public:
  /// With `columns`, the values are the rows of a matrix, one after the other.
  void write(const std::string& name, std::span<const double> values, std::size_t columns = 0);
  void write(const std::string& name, std::span<const int> values, std::size_t columns = 0);
  void write(const std::string& name, std::span<const std::string> texts);

  /// An attribute of the file's root.
  void annotate(const std::string& name, int value);

 private:
  friend void write_hdf5(const std::filesystem::path& path, const std::function<void(Hdf5Writer&)>& fill);
  explicit Hdf5Writer(std::int64_t file) : file_(file) {}

  void write(const std::string& name, std::int64_t type, const void* values, std::size_t count, std::size_t columns);

  std::int64_t file_;
};

/// Writes a whole file in the manner of replace_file, without file locks, which fail on Lustre and NFS.
/// Not collective.
void write_hdf5(const std::filesystem::path& path, const std::function<void(Hdf5Writer&)>& fill);

}  // namespace mesofit
