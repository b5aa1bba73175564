#pragma once

#include "base/collective_errors.h"

#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <vector>

namespace fvsdg::internal
{
  bool is_first_rank(MPI_Comm communicator);

  /// Like fail_together(), but only rank 0 runs `action`.
  void on_first_rank(MPI_Comm communicator, const std::function<void()> &action);

  /// Creates a directory and its parents. This and the next functions throw ExcRunFailed with the path.
  void create_output_directory(const std::string &directory);

  /// Removes the files in `directory` whose name meets the condition.
  void remove_output_files(const std::string &directory,
                           const std::function<bool(const std::string &name)> &condition);

  /// Replaces a file, such that a reader or a killed run finds either the old or the new content.
  void replace_file(const std::string &path, const std::string &content);

  /// Replaces the bytes of a file from `offset` on, and keeps the rest.
  void overwrite_in_file(const std::string &path, std::size_t offset, const std::string &content);

  /// Collective: replaces a file by the parts of all ranks, in the order of the ranks.
  void replace_file_in_turns(MPI_Comm communicator, const std::string &path, const std::string &part);

  /// The shortest text that reads back as `value`.
  std::string shortest_text(double value);

  /// `text` as valid UTF-8 with spaces in place of control characters.
  std::string printable(const std::string &text);

  /// A line of column names, quoted where needed, that no spreadsheet takes for formulas.
  std::string csv_header(const std::vector<std::string> &names);

  /// Appends a line of numbers with 17 significant digits.
  void append_csv_row(std::string &text, const double *row, std::size_t size);

  /// A CSV file whose first column is the time and that grows during a run. One rank uses it.
  class TimeTable
  {
  public:
    /// Starts the file afresh or, on resuming, keeps its whole rows up to `resume_time`. A file with other
    /// columns is kept as `<path>.old`.
    TimeTable(std::string path, const std::vector<std::string> &columns, std::optional<double> resume_time);

    /// The time of the last row, or minus infinity.
    double last_time() const { return latest; }

    /// Buffers a row, which has a number for each column.
    void append(const std::vector<double> &row);

    /// Writes the buffered rows to the file.
    void flush();

  private:
    bool truncate(const std::string &header, double time);

    std::string path;
    std::size_t n_columns;
    std::string buffer;
    double latest = -std::numeric_limits<double>::infinity();
  };
} // namespace fvsdg::internal
