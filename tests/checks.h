#pragma once

// The harness compares numbers to 1e-6 only, so tests assert in code and print one line a group.

#include <fvsdg/base/exceptions.h>

#include <deal.II/base/mpi.h>

#include <cmath>
#include <iostream>

/// Fails the test unless the condition holds; the other arguments say what was checked.
template <typename... Parts>
void check(const bool condition, const Parts &...what)
{
  AssertThrow(condition, dealii::ExcMessage(fvsdg::internal::concat(what...)));
}

template <typename... Parts>
void check_near(const double value, const double expected, const double tolerance, const Parts &...what)
{
  check(std::abs(value - expected) <= tolerance, what..., ": ", value, " is off ", expected, " by ",
        value - expected, ", allowed ", tolerance);
}

/// Fails the test unless `action` refuses its input with a message that contains `phrase`.
template <typename Action>
void check_refused(const Action &action, const std::string &phrase)
{
  try
  {
    action();
  }
  catch (const fvsdg::ExcBadInput &exception)
  {
    const std::string message = fvsdg::internal::message_of(exception);
    check(message.find(phrase) != std::string::npos, "'", message, "' lacks '", phrase, "'");
    return;
  }
  check(false, "accepted, although it should say '", phrase, "'");
}

/// Prints, on the first rank, that a group of checks has passed.
template <typename... Parts>
void passed(const Parts &...what)
{
  if (!dealii::Utilities::MPI::job_supports_mpi() ||
      dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
    std::cout << fvsdg::internal::concat(what...) << ": OK" << std::endl;
}
