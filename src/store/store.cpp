#include "store/store.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/first_few.hpp"
#include "store/bytes.hpp"

namespace mesofit::store {
namespace {

/// The first field of a record. A reader passes over kinds that it does not know.
enum RecordKind { model_record = 1, response_record = 2, design_record = 3, choice_record = 4 };

void encode(ByteWriter& out, const Response& response) {
  out.text(response.failure);
  out.number(response.seconds);
  out.count(response.channels.names.size());
  for (std::size_t i = 0; i < response.channels.names.size(); ++i) {
    out.text(response.channels.names[i]);
    out.numbers(response.channels.columns[i]);
  }
  out.count(response.warnings.size());
  for (const Warning& warning : response.warnings) {
    out.text(warning.code);
    out.text(warning.message);
  }
  out.count(response.facts.size());
  for (const auto& [name, value] : response.facts) {
    out.text(name);
    out.number(value);
  }
  const bool has_more = !response.readings.empty() || !response.cracks.empty();
  if (!response.ok() || !response.log.empty() || has_more) {
    out.text(response.log);
    out.count(response.may_pass_later ? 1 : 0);
  }
  if (has_more) {
    out.numbers(response.readings);
  }
  for (const CrackPath& path : response.cracks) {
    out.count(path.is_notch ? 1 : 0);
    out.count(path.points.size());
    for (const auto& [x, y] : path.points) {
      out.number(x);
      out.number(y);
    }
  }
}

Response decode(ByteReader& in) {
  Response response{.failure = in.text(), .seconds = in.number()};
  for (std::size_t left = in.count(); left > 0; --left) {
    std::string name = in.text();
    response.channels.add(std::move(name), in.numbers());
  }
  for (std::size_t left = in.count(); left > 0; --left) {
    response.warnings.push_back({in.text(), in.text()});
  }
  for (std::size_t left = in.count(); left > 0; --left) {
    const std::string name = in.text();
    response.facts[name] = in.number();
  }
  if (!in.at_end()) {
    response.log = in.text();
    response.may_pass_later = in.count() != 0;
  }
  if (!in.at_end()) {
    response.readings = in.numbers();
  }
  while (!in.at_end()) {
    CrackPath& path = response.cracks.emplace_back(CrackPath{in.count() != 0});
    for (std::size_t left = in.count(); left > 0; --left) {
      path.points.push_back({in.number(), in.number()});
    }
  }
  return response;
}

std::string bytes_at(const std::vector<std::size_t>& offsets) {
  return fmt::format("{} {}", offsets.size() > 1 ? "bytes" : "byte", first_few(offsets));
}

/// The sizes of a design rise. A record may repeat those of the records before it.
void add_size(std::vector<int>& sizes, std::size_t size) {
  if (sizes.empty() || static_cast<int>(size) > sizes.back()) {
    sizes.push_back(static_cast<int>(size));
  }
}

}  // namespace

Store::Store(const std::filesystem::path& folder, Access access) : path_(folder / "samples.journal") {
  Journal::read_all(path_, [this](const Frame& frame) { read(frame); });
  if (access == Access::append) {
    journal_.emplace(path_);
  }
}

std::string Store::damage_notice() const {
  if (restored_.empty() && lost_.empty()) {
    return "";
  }
  std::string notice = fmt::format("The journal {} is damaged.", path_.string());
  if (!restored_.empty()) {
    notice += fmt::format(" What begins at {} is restored, without any loss.", bytes_at(restored_));
  }
  if (!lost_.empty()) {
    notice += fmt::format(" What begins at {} is left out, and a simulation that was stored there is run once more.",
                          bytes_at(lost_));
  }
  return notice + " All other records are whole, but the disk may be failing.";
}

std::vector<std::string> Store::experiments() const {
  std::vector<std::string> names;
  names.reserve(definitions_.size());
  for (const auto& [name, definition] : definitions_) {
    names.push_back(name);
  }
  return names;
}

void Store::append(std::string_view record) {
  if (journal_) {
    journal_->append(record);
  }
}

// A restored record is very likely right, and not certainly. That will do for the size of a design or for a choice,
// on which many simulations hang. A simulation itself is rather run again.
void Store::read(const Frame& frame) {
  if (frame.condition == FrameCondition::whole) {
    read_record(frame.content);
    return;
  }
  const bool has_kind = frame.content.size() >= 4;
  if (frame.condition == FrameCondition::lost || (has_kind && ByteReader(frame.content).count() == response_record)) {
    lost_.push_back(frame.offset);
    return;
  }
  restored_.push_back(frame.offset);
  if (has_kind) {
    read_record(frame.content);
  }
}

void Store::read_record(std::string_view record) {
  ByteReader in(record);
  const std::size_t kind = in.count();
  if (kind == model_record) {
    const std::string experiment = in.text();
    definitions_[experiment] = in.text();
  } else if (kind == response_record) {
    const Key key{in.word(), in.numbers(), in.word()};
    responses_[key] = decode(in);
  } else if (kind == design_record) {
    const std::pair<Seed, int> design{in.word(), in.count()};
    const std::size_t size = in.count();
    while (!in.at_end()) {
      add_size(design_sizes_[design], in.count());
    }
    add_size(design_sizes_[design], size);
  } else if (kind == choice_record) {
    const std::uint64_t key = in.word();
    choices_[key] = in.numbers();
  }
}

void Store::enrol(const std::string& experiment, const std::string& definition) {
  if (std::string& known = definitions_[experiment]; known != definition) {
    ByteWriter out;
    out.count(model_record);
    out.text(experiment);
    out.text(definition);
    append(out.bytes());
    former_definitions_[experiment] = std::exchange(known, definition);
  }
}

std::vector<int> Store::grow_design(Seed seed, int parameters, int size) {
  std::vector<int>& sizes = design_sizes_[{seed, parameters}];
  if (sizes.empty() || size > sizes.back()) {
    ByteWriter out;
    out.count(design_record);
    out.word(seed);
    out.count(parameters);
    out.count(size);
    // Every point depends on all sizes before its own, so they are repeated in case their records are ever lost.
    for (const int earlier : sizes) {
      out.count(earlier);
    }
    append(out.bytes());
    sizes.push_back(size);
  }
  return sizes;
}

int Store::design_size(Seed seed, int parameters) const {
  const auto found = design_sizes_.find({seed, parameters});
  return found == design_sizes_.end() ? 0 : found->second.back();
}

const std::vector<double>& Store::settle_choice(std::uint64_t key, const std::vector<double>& proposal) {
  std::vector<double>& choice = choices_[key];
  if (choice.size() != proposal.size()) {
    ByteWriter out;
    out.count(choice_record);
    out.word(key);
    out.numbers(proposal);
    append(out.bytes());
    choice = proposal;
  }
  return choice;
}

const std::vector<double>* Store::find_choice(std::uint64_t key) const {
  const auto found = choices_.find(key);
  return found == choices_.end() ? nullptr : &found->second;
}

std::string Store::former_definition(const std::string& experiment) const {
  const auto found = former_definitions_.find(experiment);
  return found == former_definitions_.end() ? "" : found->second;
}

const Response* Store::find(const Key& key) const {
  const auto found = responses_.find(key);
  return found == responses_.end() ? nullptr : &found->second;
}

std::vector<const Response*> Store::responses_of(std::uint64_t model) const {
  std::vector<const Response*> found;
  for (auto entry = responses_.lower_bound({model}); entry != responses_.end() && entry->first.model == model;
       ++entry) {
    found.push_back(&entry->second);
  }
  return found;
}

void Store::add(const Key& key, Response response) {
  ByteWriter out;
  out.count(response_record);
  out.word(key.model);
  out.numbers(key.parameters);
  out.word(key.seed);
  encode(out, response);
  append(out.bytes());
  response.picture.reset();
  responses_[key] = std::move(response);
}

}  // namespace mesofit::store
