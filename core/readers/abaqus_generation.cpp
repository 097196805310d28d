#include "readers/abaqus_generation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "input/text.hpp"

namespace amrc {
namespace {

class Generator {
 public:
  Generator(AbaqusScope& scope, const Deck::Keyword& keyword) : scope_(scope), keyword_(keyword), line_(keyword.line) {}

  std::vector<std::int64_t> run(const SetLabels& labels_in) {
    if (keyword_.name == "elcopy") copy_elements(labels_in(keyword_.at("oldset")));
    for (const Deck::Line& line : keyword_.data) {
      line_ = line;
      if (keyword_.name == "ngen") generate_nodes();
      if (keyword_.name == "nfill") fill_nodes(labels_in);
      if (keyword_.name == "elgen") generate_elements();
    }
    return std::move(labels_);
  }

 private:
  /// Abaqus has no label above this, so sums of them cannot overflow.
  [[nodiscard]] std::int64_t whole(double value) const {
    if (!(std::abs(value) < 1e9) || value != std::round(value))
      throw line_.error(fmt::format("{:g} is not a label or a count", value));
    return std::llround(value);
  }

  [[nodiscard]] double number(std::string_view text, double fallback) const {
    const std::optional<double> value = text.empty() ? fallback : parse_number<double>(text);
    if (!value) throw line_.error(fmt::format("expected a number, found \"{}\"", excerpt(text)));
    return *value;
  }

  [[nodiscard]] std::string parameter(const char* name) const {
    return keyword_.has(name) ? lower_case(keyword_.at(name)) : "";
  }

  [[nodiscard]] Vector<3> node(std::int64_t label) const {
    if (!scope_.nodes.contains(label)) throw line_.error(fmt::format("node {} is not defined before this line", label));
    return scope_.nodes.at(label);
  }

  /// A few short lines could otherwise ask for all memory.
  void reserve(double count) {
    constexpr double most = 300'000;
    if (count < 1) throw line_.error("this makes nothing");
    if (static_cast<double>(scope_.generated) + count > most)
      throw line_.error(fmt::format("over {} nodes and elements would be generated", most),
                        "Have Abaqus/CAE write the deck again");
    scope_.generated += std::llround(count);
  }

  /// `at` gives the point at each share of the way. The ends exist already.
  template <class Path>
  void add_line(std::int64_t first, std::int64_t step, std::int64_t intervals, const Path& at) {
    reserve(static_cast<double>(intervals));
    for (std::int64_t i = 0; i <= intervals; ++i) {
      labels_.push_back(first + i * step);
      if (i > 0 && i < intervals)
        scope_.nodes[labels_.back()] = at(static_cast<double>(i) / static_cast<double>(intervals));
    }
  }

  /// The ends, the step in labels, and an extra node or point: the centre of an arc, or the middle of a parabola.
  void generate_nodes() {
    const std::vector<double> given = line_.numbers<double>(10);
    const std::string shape = parameter("line");
    if ((!shape.empty() && shape != "c" && shape != "p" && shape != "l") ||
        (keyword_.has("system") && !parameter("system").starts_with('r')))
      throw keyword_.line.error("this kind of line or system is not supported", "Have Abaqus/CAE write the deck again");
    const std::int64_t first = whole(given[0]);
    const std::int64_t span = whole(given[1]) - first;
    const std::int64_t step = given[2] == 0 ? 1 : whole(given[2]);
    if (span % step != 0) throw line_.error("the step does not lead from the first node to the last");
    const Vector<3> from = node(first);
    const Vector<3> to = node(first + span);
    const Vector<3> extra = given[3] != 0 ? node(whole(given[3])) : scope_.frame.point({given[4], given[5], given[6]});
    if (shape == "c")
      return add_arc(first, step, span / step, extra, scope_.frame.direction({given[7], given[8], given[9]}));
    const Vector<3> bulge = shape == "p" ? extra - 0.5 * (from + to) : Vector<3>{};
    add_line(first, step, span / step,
             [&](double share) { return from + share * (to - from) + 4 * share * (1 - share) * bulge; });
  }

  /// Without a normal, the arc takes the shorter way.
  void add_arc(std::int64_t first, std::int64_t step, std::int64_t intervals, const Vector<3>& centre,
               Vector<3> normal) {
    const std::int64_t last = first + intervals * step;
    const Vector<3> from = node(first) - centre;
    const Vector<3> to = node(last) - centre;
    if (norm(normal) == 0 && norm(cross(from, to)) <= 1e-9 * norm(from) * norm(to))
      throw line_.error("an arc of 180 degrees needs its normal");
    if (norm(normal) == 0) normal = cross(from, to);
    normal = (1 / norm(normal)) * normal;
    double degrees = std::atan2(dot(cross(from, to), normal), dot(from, to)) * 180 / std::numbers::pi;
    if (degrees <= 0) degrees += 360;
    if (std::abs(norm(from) - norm(to)) > 1e-3 * norm(from))
      throw line_.error("the ends of the arc are not equally far from its centre");
    add_line(first, step, intervals, [&](double share) { return centre + turn(from, normal, share * degrees); });
  }

  /// Two sets, the intervals between them, and the step in labels. Each interval is `bias` times the next.
  void fill_nodes(const SetLabels& labels_in) {
    std::vector<std::string_view> fields = line_.fields();
    fields.resize(4);
    const std::vector<std::int64_t> starts = labels_in(fields[0]);
    const std::vector<std::int64_t> ends = labels_in(fields[1]);
    const std::int64_t intervals = whole(number(fields[2], 0));
    const std::int64_t step = whole(number(fields[3], 1));
    const double bias = number(parameter("bias"), 1);
    const double growth = std::pow(bias, -static_cast<double>(intervals));
    for (std::size_t i = 0; i < std::min(starts.size(), ends.size()); ++i) {
      const std::int64_t first = whole(static_cast<double>(starts[i]));
      if (first + intervals * step != ends[i])
        throw line_.error("the step does not lead from the first set to the second");
      const Vector<3> from = node(first);
      const Vector<3> to = node(ends[i]);
      add_line(first, step, intervals, [&](double share) {
        return from + (bias == 1 ? share : (std::pow(growth, share) - 1) / (growth - 1)) * (to - from);
      });
    }
  }

  void copy_element(std::int64_t label, std::int64_t label_shift, std::int64_t node_shift) {
    if (!scope_.elements.contains(label))
      throw line_.error(fmt::format("element {} is not defined before this line", label));
    AbaqusScope::Element copy = scope_.elements.at(label);
    copy.line = line_;
    for (std::int64_t& each : copy.nodes) each = whole(static_cast<double>(each)) + node_shift;
    labels_.push_back(whole(static_cast<double>(label)) + label_shift);
    scope_.elements.insert_or_assign(labels_.back(), std::move(copy));
  }

  /// The master, and for a row, a layer and a block: the count, and the steps in the labels of nodes and of elements.
  void generate_elements() {
    const std::vector<double> given = line_.numbers<double>(10);
    std::array<std::int64_t, 10> field{};
    for (std::size_t i = 0; i < field.size(); ++i) field[i] = given[i] == 0 && i > 0 ? 1 : whole(given[i]);
    if (std::min({field[1], field[4], field[7]}) < 1) throw line_.error("a count is negative");
    reserve(static_cast<double>(field[1]) * static_cast<double>(field[4]) * static_cast<double>(field[7]));
    for (std::int64_t k = 0; k < field[7]; ++k)
      for (std::int64_t j = 0; j < field[4]; ++j)
        for (std::int64_t i = 0; i < field[1]; ++i)
          copy_element(field[0], i * field[3] + j * field[6] + k * field[9],
                       i * field[2] + j * field[5] + k * field[8]);
  }

  /// The overlay layers of phase-field decks are sometimes made so, and may be of any size.
  void copy_elements(const std::vector<std::int64_t>& labels) {
    const std::int64_t label_shift = whole(number(parameter("elementshift"), 0));
    const std::int64_t node_shift = whole(number(parameter("shiftnodes"), 0));
    if (constexpr int free_copies = 4; ++scope_.copies > free_copies && !labels.empty())
      reserve(static_cast<double>(labels.size()));
    for (const std::int64_t label : labels)
      if (scope_.elements.contains(label)) copy_element(label, label_shift, node_shift);
  }

  AbaqusScope& scope_;
  const Deck::Keyword& keyword_;
  Deck::Line line_;
  std::vector<std::int64_t> labels_;
};

}  // namespace

std::vector<std::int64_t> generate_in(AbaqusScope& scope, const Deck::Keyword& keyword, const SetLabels& labels_in) {
  return Generator(scope, keyword).run(labels_in);
}

}  // namespace amrc
