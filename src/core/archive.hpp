#pragma once

#include <cstdint>
#include <cstring>
#include <filesystem>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <type_traits>

namespace mesofit {

/// Turns values into their bytes, or those back into values, so that one list of members serves both ways. It is for
/// what one build of the program tells itself: messages between ranks, and checkpoints.
///
/// A value is plain data, a container with `resize` and `data`, an optional, a map or a path, or has a member
/// `carry(Archive&)`.
class Archive {
 public:
  /// For writing.
  Archive() = default;
  /// For reading, which throws std::out_of_range at the end of the bytes.
  explicit Archive(std::string bytes) : bytes_(std::move(bytes)), is_reading_(true) {}

  template <class... Values>
  void operator()(Values&... values) {
    (pass(values), ...);
  }

  [[nodiscard]] bool is_reading() const { return is_reading_; }
  [[nodiscard]] std::string& bytes() { return bytes_; }

 private:
  template <class Value>
  requires(!std::is_trivially_copyable_v<Value>) void pass(std::optional<Value>& value) {
    bool is_there = value.has_value();
    pass(is_there);
    if (is_there) {
      pass(value ? *value : value.emplace());
    } else {
      value.reset();
    }
  }

  template <class Key, class Value>
  void pass(std::map<Key, Value>& map) {
    auto size = static_cast<std::int64_t>(map.size());
    pass(size);
    if (!is_reading_) {
      for (auto& [key, value] : map) {
        Key copy = key;
        (*this)(copy, value);
      }
      return;
    }
    for (map.clear(); size > 0; --size) {
      Key key{};
      pass(key);
      pass(map[key]);
    }
  }

  void pass(std::filesystem::path& path) {
    std::string text = path.string();
    pass(text);
    path = text;
  }

  template <class Value>
  void pass(Value& value) {
    if constexpr (std::is_trivially_copyable_v<Value>) {
      pass_bytes(&value, sizeof value);
    } else if constexpr (requires { value.carry(*this); }) {
      value.carry(*this);
    } else {
      auto size = static_cast<std::int64_t>(value.size());
      pass(size);
      value.resize(size);
      if constexpr (std::is_trivially_copyable_v<typename Value::value_type>) {
        pass_bytes(value.data(), size * sizeof(typename Value::value_type));
      } else {
        for (auto& item : value) {
          pass(item);
        }
      }
    }
  }

  void pass_bytes(void* place, std::size_t size) {
    if (!is_reading_) {
      bytes_.append(static_cast<const char*>(place), size);
    } else if (size > bytes_.size() - read_) {
      throw std::out_of_range("an archive ends too soon");
    } else if (size > 0) {
      std::memcpy(place, &bytes_[read_], size);
    }
    read_ += size;
  }

  std::string bytes_;
  bool is_reading_ = false;
  std::size_t read_ = 0;
};

}  // namespace mesofit
