#include "readers/element.hpp"

#include <algorithm>
#include <cmath>

namespace amrc {
namespace {

/// Of the worse of the two triangles beside the diagonal from a corner. Below 0 if that lies outside.
double quality(const FileElement& quadrilateral, int from, std::span<const Vector<3>> points) {
  const auto edge = [&](int to) {
    return points[quadrilateral.corners[(from + to) % 4]] - points[quadrilateral.corners[from]];
  };
  const Vector<3> diagonal = edge(2);
  const auto area = [&](const Vector<3>& other) { return other[0] * diagonal[1] - other[1] * diagonal[0]; };
  const auto shape = [&](const Vector<3>& other) {
    return std::abs(area(other)) /
           (dot(other, other) + dot(diagonal, diagonal) + dot(other - diagonal, other - diagonal));
  };
  return area(edge(1)) * area(edge(3)) < 0 ? std::min(shape(edge(1)), shape(edge(3))) : -1;
}

}  // namespace

const std::vector<std::vector<int>>& sides_of(Form form) {
  static const std::vector<std::vector<std::vector<int>>> all = {
      {},
      {{0}, {1}},
      {{0, 1}, {1, 2}, {2, 0}},
      {{0, 1}, {1, 2}, {2, 3}, {3, 0}},
      {{0, 1, 2}, {0, 3, 1}, {1, 3, 2}, {2, 3, 0}},
      {{0, 1, 2, 3}, {0, 4, 1}, {1, 4, 2}, {2, 4, 3}, {3, 4, 0}},
      {{0, 1, 2}, {3, 5, 4}, {0, 3, 4, 1}, {1, 4, 5, 2}, {2, 5, 3, 0}},
      {{0, 1, 2, 3}, {4, 7, 6, 5}, {0, 4, 5, 1}, {1, 5, 6, 2}, {2, 6, 7, 3}, {3, 7, 4, 0}}};
  return all[static_cast<std::size_t>(form)];
}

FileElement FileElement::side(std::size_t number) const {
  const std::vector<int>& own = sides_of(form).at(number);
  FileElement face{static_cast<Form>(own.size() - 1)};
  std::ranges::transform(own, face.corners.begin(), [&](int corner) { return corners[corner]; });
  return face;
}

std::array<int, 8> FileElement::key() const {
  std::array<int, 8> sorted = corners;
  std::fill(sorted.begin() + corners_of(form), sorted.end(), -1);
  std::ranges::sort(sorted);
  return sorted;
}

/// The lowest corner is joined to the sides that lack it, which are split in the same way. So the diagonal of a face
/// depends on that face alone. Where corners coincide, as in a wedge that is stored as a brick, the flat parts drop
/// out.
void FileElement::split(std::vector<int>& simplices, std::span<const Vector<3>> points) const {
  const auto own = std::span(corners).first(corners_of(form));
  const int dimension = dimension_of(form);
  if (std::ssize(own) == dimension + 1) {
    bool repeats = false;
    for (int a = 1; a <= dimension; ++a)
      for (int b = 0; b < a; ++b) repeats |= own[a] == own[b];
    if (!repeats) simplices.insert(simplices.end(), own.begin(), own.end());
    return;
  }
  auto apex = static_cast<int>(std::ranges::min_element(own) - own.begin());
  if (!points.empty() && quality(*this, (apex + 1) % 4, points) > quality(*this, apex, points) + 0.01)
    apex = (apex + 1) % 4;
  std::vector<int> bases;
  for (std::size_t number = 0; number < sides_of(form).size(); ++number) {
    const auto is_apex = [&](int corner) { return corners[corner] == own[apex]; };
    if (std::ranges::none_of(sides_of(form)[number], is_apex)) side(number).split(bases);
  }
  for (auto base = bases.begin(); base != bases.end(); base += dimension) {
    simplices.push_back(own[apex]);
    simplices.insert(simplices.end(), base, base + dimension);
  }
}

}  // namespace amrc
