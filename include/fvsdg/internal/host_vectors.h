#pragma once

// What deal.II's vector types have in common, without their headers.

#include <cstddef>
#include <cstdint>
#include <type_traits>

namespace fvsdg::internal
{
  /// The locally owned entries of a vector, in the order of their global indices.
  template <typename Number>
  struct OwnedEntries
  {
    Number *data;
    std::size_t size;
    std::uint64_t global_size;
  };

  /// With ghosts, a vector of Trilinos keeps them among its own entries, and can only be assigned to.
  template <typename VectorType, typename = void>
  inline constexpr bool is_trilinos = false;

  template <typename VectorType>
  inline constexpr bool is_trilinos<VectorType, std::void_t<decltype(&VectorType::trilinos_partitioner)>> =
    true;

  template <typename VectorType, typename = void>
  inline constexpr bool updates_ghosts = false;

  template <typename VectorType>
  inline constexpr bool
    updates_ghosts<VectorType, std::void_t<decltype(&VectorType::update_ghost_values_finish)>> = true;

  /// Calls `action` with the vector, or with a copy that has no ghosts among its entries.
  template <typename VectorType, typename Action>
  auto read_vector(const VectorType &vector, const Action &action)
  {
    if constexpr (is_trilinos<VectorType>)
      if (vector.has_ghost_elements())
      {
        VectorType owned(vector.locally_owned_elements(), vector.get_mpi_communicator());
        double *next = owned.begin();
        for (const auto i : vector.locally_owned_elements())
          *next++ = vector[i];
        return action(static_cast<const VectorType &>(owned));
      }
    return action(vector);
  }

  /// As read_vector(), for an action that writes. A vector that had ghost values gets the new ones.
  template <typename VectorType, typename Action>
  void change_vector(VectorType &vector, const Action &action)
  {
    if constexpr (is_trilinos<VectorType>)
    {
      if (vector.has_ghost_elements())
      {
        VectorType owned = read_vector(vector, [](const VectorType &copy) { return copy; });
        action(owned);
        vector = owned;
        return;
      }
    }
    else if constexpr (updates_ghosts<VectorType>)
      if (vector.has_ghost_elements())
      {
        vector.zero_out_ghost_values();
        action(vector);
        vector.update_ghost_values();
        return;
      }
    action(vector);
  }

  template <typename VectorType, typename = void>
  inline constexpr bool has_array_of_doubles = false;
  template <typename VectorType>
  inline constexpr bool has_array_of_doubles<
    VectorType,
    std::enable_if_t<std::is_same_v<decltype(std::declval<const VectorType &>().begin()), const double *>>> =
    true;

  /// For the vectors that read_vector() and change_vector() hand over.
  template <typename VectorType>
  auto entries_of(VectorType &vector)
  {
    using Number = std::conditional_t<std::is_const_v<VectorType>, const double, double>;
    static_assert(has_array_of_doubles<VectorType>,
                  "fvsdg takes LinearAlgebra::distributed::Vector<double>, TrilinosWrappers::MPI::Vector and "
                  "Vector<double>.");
    if constexpr (has_array_of_doubles<VectorType>)
      return OwnedEntries<Number>{vector.begin(), vector.locally_owned_size(), vector.size()};
    else
      return OwnedEntries<Number>{};
  }
} // namespace fvsdg::internal
