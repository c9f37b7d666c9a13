#include "core/hdf5.hpp"

#include <hdf5.h>

#include <array>
#include <type_traits>
#include <vector>

#include "core/error.hpp"
#include "core/files.hpp"

namespace mesofit {
namespace {

static_assert(std::is_same_v<hid_t, std::int64_t>, "mesofit needs HDF5 1.10.7 or newer");

template <class Result>
Result checked(Result result) {
  if (result < 0) {
    throw RunError("HDF5 cannot build a file in memory");
  }
  return result;
}

/// Owns one identifier of any kind.
class Identifier {
 public:
  explicit Identifier(hid_t id) : id_(checked(id)) {}
  Identifier(const Identifier&) = delete;
  Identifier& operator=(const Identifier&) = delete;
  ~Identifier() { H5Idec_ref(id_); }

  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

hid_t new_dataset(hid_t file, const std::string& name, hid_t type, std::size_t rows, std::size_t columns) {
  const std::array<hsize_t, 2> shape{rows, columns};
  const Identifier space(H5Screate_simple(columns == 0 ? 1 : 2, shape.data(), nullptr));
  const Identifier links(H5Pcreate(H5P_LINK_CREATE));
  checked(H5Pset_create_intermediate_group(links, 1));
  const Identifier creation(H5Pcreate(H5P_DATASET_CREATE));
  checked(H5Pset_obj_track_times(creation, false));
  return H5Dcreate2(file, name.c_str(), type, space, links, creation, H5P_DEFAULT);
}

}  // namespace

void Hdf5Writer::write(const std::string& name, std::span<const double> values, std::size_t columns) {
  write(name, H5T_NATIVE_DOUBLE, values.data(), values.size(), columns);
}

void Hdf5Writer::write(const std::string& name, std::span<const int> values, std::size_t columns) {
  write(name, H5T_NATIVE_INT, values.data(), values.size(), columns);
}

void Hdf5Writer::write(const std::string& name, std::span<const std::string> texts) {
  const Identifier type(H5Tcopy(H5T_C_S1));
  checked(H5Tset_size(type, H5T_VARIABLE));
  checked(H5Tset_cset(type, H5T_CSET_UTF8));
  std::vector<const char*> pointers;
  for (const std::string& text : texts) {
    pointers.push_back(text.c_str());
  }
  write(name, type, pointers.data(), pointers.size(), 0);
}

void Hdf5Writer::write(const std::string& name, hid_t type, const void* values, std::size_t count,
                       std::size_t columns) {
  const Identifier dataset(new_dataset(file_, name, type, columns == 0 ? count : count / columns, columns));
  if (count > 0) {
    checked(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values));
  }
}

void Hdf5Writer::annotate(const std::string& name, int value) {
  const Identifier space(H5Screate(H5S_SCALAR));
  const Identifier attribute(H5Acreate2(file_, name.c_str(), H5T_NATIVE_INT, space, H5P_DEFAULT, H5P_DEFAULT));
  checked(H5Awrite(attribute, H5T_NATIVE_INT, &value));
}

// HDF5 never touches the disk: it takes no lock there, and a full disk cannot leave it with a file that it fails to
// close, on which version 1.10 crashes at exit.
void write_hdf5(const std::filesystem::path& path, const std::function<void(Hdf5Writer&)>& fill) {
  constexpr std::size_t growth = 1 << 22;
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  const Identifier access(H5Pcreate(H5P_FILE_ACCESS));
  checked(H5Pset_fapl_core(access, growth, false));
  const Identifier file(H5Fcreate((path.string() + ".image").c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access));

  Hdf5Writer writer(file);
  fill(writer);

  checked(H5Fflush(file, H5F_SCOPE_GLOBAL));
  std::string image(checked(H5Fget_file_image(file, nullptr, 0)), '\0');
  checked(H5Fget_file_image(file, image.data(), image.size()));
  write_file(path, image);
}

}  // namespace mesofit
