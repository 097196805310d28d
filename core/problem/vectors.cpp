#include "problem/vectors.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace amrc {

template <std::size_t Dim>
std::vector<Expression> compile_vector(const std::vector<Formula>& formulas, const Parameters& parameters) {
  if (!formulas.empty() && formulas.size() != Dim)
    throw InputError({formulas[0].where, fmt::format("the mesh has {} dimensions", Dim), "Give that many components"});
  std::vector<Expression> components;
  components.reserve(formulas.size());
  for (const Formula& formula : formulas) components.push_back(compile_load(formula, parameters));
  return components;
}

template <std::size_t Dim>
Vector<Dim> point_from(const Coordinates& given) {
  if (given.value.size() != Dim)
    throw InputError({given.where, fmt::format("the mesh has {} dimensions", Dim), "Give that many coordinates"});
  Vector<Dim> point{};
  std::ranges::copy(given.value, point.begin());
  return point;
}

template std::vector<Expression> compile_vector<2>(const std::vector<Formula>&, const Parameters&);
template std::vector<Expression> compile_vector<3>(const std::vector<Formula>&, const Parameters&);
template Vector<2> point_from<2>(const Coordinates&);
template Vector<3> point_from<3>(const Coordinates&);

}  // namespace amrc
