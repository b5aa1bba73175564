#include "output/output_files.h"
#include "base/unicode.h"
#include <fvsdg/base/exceptions.h>

#include <cerrno>
#include <charconv>
#include <filesystem>
#include <fstream>
#include <utility>

namespace fvsdg::internal
{
  namespace
  {
    void require_success(const std::error_code &error, const std::string &path)
    {
      AssertThrow(!error, ExcRunFailed("Cannot write '" + path + "': " + error.message() + "."));
    }

    void write_file(const std::string &path, const std::string &content, const std::ios::openmode mode,
                    const std::size_t offset = 0)
    {
      errno = 0;
      std::ofstream file(path, std::ios::binary | mode);
      if (offset > 0)
        file.seekp(static_cast<std::streamoff>(offset));
      file << content;
      file.close();
      if (file.fail())
        require_success({errno != 0 ? errno : EIO, std::generic_category()}, path);
    }

    void move_file(const std::string &from, const std::string &to)
    {
      std::error_code error;
      std::filesystem::rename(from, to, error);
      require_success(error, to);
    }

    std::pair<int, int> rank_and_size(const MPI_Comm communicator)
    {
      int rank = 0, size = 0;
      MPI_Comm_rank(communicator, &rank);
      MPI_Comm_size(communicator, &size);
      return {rank, size};
    }

    /// The length of the UTF-8 sequence that `text` starts with, or 0 if it is invalid or XML forbids it.
    std::size_t sequence_length(const std::string_view text)
    {
      std::string_view rest = text;
      const char32_t code = take_utf8(rest).value_or(0);
      return code != 0xfffe && code != 0xffff ? text.size() - rest.size() : 0;
    }

    std::string csv_field(const std::string &name)
    {
      std::string text = printable(name);
      if (text.find_first_of("=+-@") == 0)
        text.insert(0, 1, '\'');
      if (text.find_first_of(",\"") == std::string::npos)
        return text;

      std::string quoted = "\"";
      for (const char character : text)
        quoted.append(character == '"' ? 2 : 1, character);
      return quoted + '"';
    }
  } // namespace

  bool is_first_rank(const MPI_Comm communicator)
  {
    return rank_and_size(communicator).first == 0;
  }

  void on_first_rank(const MPI_Comm communicator, const std::function<void()> &action)
  {
    fail_together(
      communicator, is_first_rank(communicator) ? action : [] {});
  }

  void create_output_directory(const std::string &directory)
  {
    std::error_code error;
    std::filesystem::create_directories(directory, error);
    require_success(error, directory);
  }

  void remove_output_files(const std::string &directory,
                           const std::function<bool(const std::string &)> &condition)
  {
    std::error_code error;
    const std::filesystem::directory_iterator entries(directory, error);
    require_success(error, directory);
    for (const auto &entry : entries)
      if (condition(entry.path().filename().string()) && !entry.is_directory())
      {
        std::filesystem::remove(entry.path(), error);
        require_success(error, entry.path().string());
      }
  }

  void replace_file(const std::string &path, const std::string &content)
  {
    write_file(path + ".tmp", content, std::ios::trunc);
    move_file(path + ".tmp", path);
  }

  void overwrite_in_file(const std::string &path, const std::size_t offset, const std::string &content)
  {
    write_file(path, content, std::ios::in, offset);
  }

  void replace_file_in_turns(const MPI_Comm communicator, const std::string &path, const std::string &part)
  {
    const auto [rank, size] = rank_and_size(communicator);
    for (int turn = 0; turn < size; ++turn)
      fail_together(communicator,
                    [&, is_my_turn = turn == rank]
                    {
                      if (is_my_turn)
                        write_file(path + ".tmp", part, turn == 0 ? std::ios::trunc : std::ios::app);
                    });
    on_first_rank(communicator, [&] { move_file(path + ".tmp", path); });
  }

  std::string shortest_text(const double value)
  {
    char digits[32];
    return {digits, std::to_chars(digits, std::end(digits), value).ptr};
  }

  std::string printable(const std::string &text)
  {
    std::string result;
    for (std::string_view rest = text; !rest.empty();)
    {
      const std::size_t length = sequence_length(rest);
      if (length == 0)
        result += "\xef\xbf\xbd"; // U+FFFD, the replacement character
      else if (static_cast<unsigned char>(rest[0]) < ' ')
        result += ' ';
      else
        result += rest.substr(0, length);
      rest.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return result;
  }

  std::string csv_header(const std::vector<std::string> &names)
  {
    std::string line;
    for (std::size_t i = 0; i < names.size(); ++i)
      line += csv_field(names[i]) + (i + 1 < names.size() ? ',' : '\n');
    return line;
  }

  void append_csv_row(std::string &text, const double *row, const std::size_t size)
  {
    char digits[32];
    for (std::size_t i = 0; i < size; ++i)
    {
      text.append(digits,
                  std::to_chars(digits, std::end(digits), row[i], std::chars_format::general, 17).ptr);
      text += i + 1 < size ? ',' : '\n';
    }
  }

  TimeTable::TimeTable(std::string file, const std::vector<std::string> &columns,
                       const std::optional<double> resume_time)
    : path(std::move(file)), n_columns(columns.size())
  {
    const std::string header = csv_header(columns);
    if (!resume_time || !truncate(header, *resume_time))
      replace_file(path, header);
  }

  bool TimeTable::truncate(const std::string &header, const double time)
  {
    std::ifstream file(path, std::ios::binary);
    std::string line;
    const auto read_whole_line = [&] { return std::getline(file, line) && !file.eof(); };
    if (!read_whole_line())
      return false;
    if (line + '\n' != header)
    {
      move_file(path, path + ".old");
      return false;
    }

    std::uintmax_t size = header.size();
    double row_time = 0;
    while (read_whole_line() &&
           std::from_chars(line.data(), line.data() + line.size(), row_time).ec == std::errc() &&
           row_time <= time)
    {
      latest = row_time;
      size += line.size() + 1;
    }
    std::error_code error;
    std::filesystem::resize_file(path, size, error);
    require_success(error, path);
    return true;
  }

  void TimeTable::append(const std::vector<double> &row)
  {
    AssertDimension(row.size(), n_columns);
    latest = row[0];
    append_csv_row(buffer, row.data(), row.size());
  }

  void TimeTable::flush()
  {
    // After a failure the rows are given up: a second attempt would continue a torn line.
    if (!buffer.empty())
      write_file(path, std::exchange(buffer, {}), std::ios::app);
  }
} // namespace fvsdg::internal
