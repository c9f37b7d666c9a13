#include "core/text.hpp"
#include "report/report.hpp"

namespace mesofit::report {

std::string as_html(const Result& result) {
  return "<!DOCTYPE html>\n<meta charset=\"utf-8\"/><title>mesofit</title><pre>" + xml_escaped(as_text(result)) + "</pre>\n";
}

}  // namespace mesofit::report
