#include "study/data/field_series.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <fnmatch.h>

#include <algorithm>

#include "core/text.hpp"
#include "fullfield/dic_settings.hpp"
#include "fullfield/image_file.hpp"
#include "study/data/tables.hpp"

namespace mesofit::study {
namespace {

constexpr int most_frames = 100'000;

/// A file's name may have the wildcards * and ?.
std::vector<std::filesystem::path> paths_named(const Entry& list) {
  std::vector<std::filesystem::path> paths;
  for (const Entry& item : list.items()) {
    const std::filesystem::path pattern = item.path();
    std::error_code error;
    if (pattern.filename().string().find_first_of("*?") == std::string::npos ||
        std::filesystem::exists(pattern, error)) {
      paths.push_back(pattern);
      continue;
    }
    const auto first = std::ssize(paths);
    for (const auto& file :
         std::filesystem::directory_iterator(pattern.has_parent_path() ? pattern.parent_path() : ".", error)) {
      if (fnmatch(pattern.filename().c_str(), file.path().filename().c_str(), FNM_PERIOD) == 0) {
        paths.push_back(pattern.parent_path() / file.path().filename());
      }
    }
    if (std::ssize(paths) == first) {
      item.refuse(fmt::format("no file matches {}", pattern.string()),
                  "check the name; it is relative to the study file");
    }
    std::ranges::sort(paths.begin() + first, paths.end(), {},
                      [](const auto& path) { return in_order_of_numbers(path.string()); });
  }
  if (paths.size() > most_frames) {
    list.refuse(fmt::format("these are {} files, and the limit is {}", paths.size(), most_frames), "name fewer");
  }
  return paths;
}

fullfield::DicSettings read_dic_settings(const std::optional<Entry>& table) {
  fullfield::DicSettings settings;
  std::map<std::string, std::string> flags;
  std::vector<std::string> keys;
  for (const fullfield::DicKey& key : fullfield::dic_keys()) {
    if (key.is_for_studies) {
      std::ranges::replace(keys.emplace_back(key.name), '-', '_');
      flags[keys.back()] = key.name;
    }
  }
  if (table) {
    table->allow(keys);
    for (const Entry& member : table->members()) {
      std::vector<double> numbers;
      for (const Entry& item : member.name() == "mask" ? std::vector<Entry>() : member.items()) {
        numbers.push_back(item.number());
      }
      settings.set(flags.at(member.name()),
                   numbers.empty() ? member.path().string() : fmt::format("{}", fmt::join(numbers, ",")),
                   member.where());
    }
  }
  return settings;
}

}  // namespace

std::vector<std::string> FieldSeries::keys() {
  std::vector<std::string> keys = with_dialect({"files", "images", "dic", "columns", "positions", "y_axis", "align",
                                                "frames", "record", "times", "rigid_motion", "force_noise"});
  std::erase_if(keys, [](const std::string& key) { return key == "rows" || key == "missing"; });
  return keys;
}

FieldSeries::FieldSeries(const Entry& field, mesh::Face face, std::vector<std::string> values, Scope& scope,
                         std::vector<std::string>& notices)
    : field_(field), notices_(notices), options_{.values = std::move(values)} {
  const bool has_images = field.find("images").has_value();
  if (has_images == field.find("files").has_value()) {
    field.refuse(has_images ? "a field has either files or images" : "nothing says where the field is",
                 R"(give tables with files = "frames/*.csv", or photographs with images = "photos/*.tif")");
  }
  for (const char* key : {"dic", "columns", "positions"}) {
    if (field.find(key) && has_images != (std::string_view(key) == "dic")) {
      field.at(key).refuse(fmt::format("this does not apply to {}", has_images ? "images" : "files"), "leave it out");
    }
  }
  paths_ = paths_named(field.at(has_images ? "images" : "files"));
  scope.files().insert(scope.files().end(), paths_.begin(), paths_.end());
  has_images ? open_images() : open_tables();
  alignment_ = read_alignment(field, first_.is_in_pixels, first_.y_is_down, mesh::runs_leftward(face));
  if (const auto scale = field.nearest("align").find("scale"); scale && !first_.is_in_pixels && scale->number() != 1) {
    notices.push_back(
        fmt::format("{}: the field is read in mm, and is still multiplied by this.", scale->where().text()));
  }
}

void FieldSeries::open_images() {
  if (paths_.size() < 2) {
    field_.at("images").refuse("there is only the reference image", "name it first, and then the deformed ones");
  }
  correlator_.emplace(
      fullfield::open_series(paths_, read_dic_settings(field_.find("dic")), field_.at("images").where()));
  paths_.erase(paths_.begin());
  size_ = static_cast<int>(paths_.size());
  first_ = {.program = "photographs", .is_in_pixels = true, .y_is_down = true};
}

void FieldSeries::open_tables() {
  options_.dialect = read_dialect(field_);
  if (const auto positions = field_.find("positions")) {
    options_.positions_are_deformed = positions->one_of({"reference", "deformed"}) == "deformed";
  }
  if (const auto columns = field_.find("columns")) {
    std::vector<std::string> keys{"x", "y", "u", "v", "valid", "frame"};
    keys.insert(keys.end(), options_.values.begin(), options_.values.end());
    columns->allow(keys);
    for (const std::string& key : columns->keys()) {
      options_.columns[key] = read_single_column(columns->at(key));
    }
    const auto named = std::ranges::count_if(std::span(keys).first(4),
                                             [&](const auto& key) { return options_.columns.contains(key); });
    if (named % 4 != 0) {
      columns->refuse("these are only some of the field's columns", "give all of x, y, u and v, or none");
    }
  }
  first_ = fullfield::read_field_file(paths_[0], options_, field_.at("files").where());
  notices_.insert(notices_.end(), first_.notices.begin(), first_.notices.end());
  size_ = static_cast<int>(paths_.size() == 1 ? first_.frames.size() : paths_.size());
}

std::string FieldSeries::description(std::size_t used) const {
  return fmt::format("{}{} frame{} from {}", used < size_ ? fmt::format("{} of ", used) : "", size_,
                     size_ == 1 ? "" : "s", first_.program);
}

std::vector<int> FieldSeries::chosen(int most) const {
  const auto frames = field_.find("frames");
  if (frames) {
    frames->allow({"from", "to", "every"});
  }
  const auto number = [&](const char* key, int least, int otherwise) {
    return frames ? frames->find_integer(key, least, size_).value_or(otherwise) : otherwise;
  };
  const int from = number("from", 1, 1);
  const int to = number("to", from, size_);
  const int every = number("every", 1, (to - from) / most + 1);
  std::vector<int> indices;
  const bool counts_from_start = frames && frames->find("from") && frames->find("every");
  for (int frame = from + (counts_from_start ? 0 : (to - from) % every); frame <= to; frame += every) {
    indices.push_back(frame - 1);
  }
  return indices;
}

fullfield::FieldFrame FieldSeries::frame(int index) {
  fullfield::FieldFrame frame;
  if (correlator_) {
    const fullfield::GridField field = correlator_->follow(fullfield::read_image(paths_[index]));
    const fullfield::Grid& grid = correlator_->grid();
    for (int point = 0; point < grid.size(); ++point) {
      if (!std::isnan(field.u[point])) {
        frame.points.push_back(
            {Eigen::Vector2d(grid.x(point), grid.y(point)), Eigen::Vector2d(field.u[point], field.v[point])});
      }
    }
  } else if (paths_.size() == 1) {
    frame = first_.frames[index];
  } else {
    fullfield::FieldFile file = fullfield::read_field_file(paths_[index], options_, field_.at("files").where());
    if (file.frames.size() > 1 || file.program != first_.program || file.is_in_pixels != first_.is_in_pixels) {
      refuse(index,
             file.frames.size() > 1 ? "it holds several frames" : "it has other columns than " + paths_[0].string(),
             "name one file with all frames, or files of one kind with a frame each");
    }
    frame = std::move(file.frames[0]);
  }
  std::ranges::transform(frame.points, frame.points.begin(), alignment_);
  return frame;
}

void FieldSeries::refuse(int index, std::string_view cause, std::string_view remedy) const {
  field_.at(correlator_ ? "images" : "files")
      .refuse(fmt::format("frame {} ({}): {}", index + 1, paths_[paths_.size() == 1 ? 0 : index].string(), cause),
              remedy);
}

void FieldSeries::refuse_place(std::span<const Place> places, const std::array<Place, 2>& specimen,
                               std::string_view cause) const {
  const auto text = [](const std::array<Place, 2>& box) {
    return fmt::format("({:.4g}) to ({:.4g})", fmt::join(box[0], ", "), fmt::join(box[1], ", "));
  };
  field_.nearest("align").refuse(
      fmt::format("the field misses the specimen: {}. It reaches from {} mm, and the model from {}", cause,
                  text(mesh::bounds_of(places)), text(specimen)),
      "place it with align = { origin = [X, Y] }, where the measurement has the model's origin, and check its scale "
      "and y_axis");
}

bool removes_rigid_motion(const Entry& field) {
  return !field.chooses("rigid_motion", "remove", "keep");
}

}  // namespace mesofit::study
