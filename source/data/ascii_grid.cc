#include "data/ascii_grid.h"

#include "base/text.h"
#include "base/text_file.h"
#include "data/numerals.h"
#include <fvsdg/base/exceptions.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <limits>
#include <map>

namespace fvsdg::internal
{
  namespace
  {
    const std::vector<std::string> grid_keys{"ncols",     "nrows",     "xllcorner", "xllcenter",
                                             "xllcentre", "yllcorner", "yllcenter", "yllcentre",
                                             "cellsize",  "dx",        "dy",        "nodata value"};

    bool is_grid_key(const std::string &word)
    {
      return std::count(grid_keys.begin(), grid_keys.end(), canonical_name(word)) > 0;
    }

    class GridFile
    {
    public:
      explicit GridFile(const std::string &path)
        : path(path), text(read_text_with_tabs(path, std::numeric_limits<std::size_t>::max()))
      {
        advance();
      }

      Raster read()
      {
        read_header();
        const std::array<PixelAxis, 2> axes{{axis("ncols", "x"), axis("nrows", "y")}};
        std::vector<double> values = read_values(axes[0].n, axes[1].n);
        reverse_rows(values, axes[0].n);
        return {axes, std::move(values)};
      }

    private:
      [[noreturn]] void refuse(const std::size_t at, const std::string &fault) const
      {
        throw ExcBadInput(concat(path, ":", at, ": ", fault, "."));
      }

      /// Goes to the next word that is in no comment. At the end it is empty, and the line stays.
      void advance()
      {
        const auto is_blank = [](const char c) { return c == ' ' || c == '\n' || c == '\t'; };
        std::size_t n_breaks = 0;
        for (bool is_comment = false; cursor < text.size(); ++cursor)
        {
          is_comment = text[cursor] == '#' || (is_comment && text[cursor] != '\n');
          if (!is_comment && !is_blank(text[cursor]))
            break;
          n_breaks += text[cursor] == '\n' ? 1 : 0;
        }
        const std::size_t start = cursor;
        while (cursor < text.size() && !is_blank(text[cursor]))
          ++cursor;
        word = std::string_view(text).substr(start, cursor - start);
        line += word.empty() ? 0 : n_breaks;
      }

      double take_number()
      {
        const std::optional<double> value = to_number(word);
        if (!value)
          refuse(line, word.empty() ? "the file ends too early"
                                    : in_quotes(std::string(word)) + " is not a number");
        advance();
        return *value;
      }

      void read_header()
      {
        while (!word.empty() && !to_number(word))
        {
          const std::string key(word);
          const std::size_t at = line;
          if (!is_grid_key(key))
            refuse(at, in_quotes(key) + " is no number, and no keyword of an ESRI ASCII grid");
          advance();
          if (line != at)
            refuse(at, key + " has no value");
          if (!header.emplace(canonical_name(key), Entry{take_number(), at}).second)
            refuse(at, key + " is given twice");
        }
      }

      struct Entry
      {
        double value;
        std::size_t line;
      };

      /// The finite value of the one of these keys that the header has.
      Entry entry(const std::vector<std::string> &keys) const
      {
        std::vector<Entry> found;
        for (const std::string &key : keys)
          if (header.count(key) > 0)
            found.push_back(header.at(key));
        if (found.size() != 1)
          refuse(found.empty() ? line : found.back().line,
                 concat("the header must have ", keys.size() > 1 ? "one of " : "", join(keys, ", ")));
        if (!std::isfinite(found[0].value))
          refuse(found[0].line, "the value must be finite");
        return found[0];
      }

      PixelAxis axis(const std::string &count, const std::string &name) const
      {
        const Entry n = entry({count}), step = entry({"cellsize", "d" + name}),
                    origin = entry({name + "llcorner", name + "llcenter", name + "llcentre"});
        if (n.value < 1 || n.value > 1e9 || n.value != std::floor(n.value))
          refuse(n.line, count + " must be a whole number from 1 to 1e9");
        if (step.value <= 1e-13 * std::abs(origin.value) || !std::isnormal(step.value * n.value))
          refuse(step.line, "the size of a pixel must be positive, and fit the coordinates");
        return {static_cast<std::size_t>(n.value),
                origin.value - (header.count(name + "llcorner") > 0 ? 0 : step.value / 2), step.value};
      }

      /// The format lets lines break anywhere. But if the first is a whole row, another length is a fault.
      std::vector<double> read_values(const std::size_t n_columns, const std::size_t n_rows)
      {
        const double no_data = header.count("nodata value") > 0 ? header.at("nodata value").value : -9999;
        const std::size_t n = n_columns * n_rows;
        std::vector<double> values;
        values.reserve(std::min(n, text.size() / 2));
        for (std::size_t first_length = 0; !word.empty();)
        {
          const std::size_t at = line, before = values.size();
          while (line == at && !word.empty())
          {
            // Beyond 1e30 are only the marks for no data, with however many digits they were written.
            const double value = take_number();
            values.push_back(
              value == no_data || std::abs(value) > 1e30 ? std::numeric_limits<double>::quiet_NaN() : value);
          }
          const std::size_t length = values.size() - before;
          first_length = before == 0 ? length : first_length;
          if (length != n_columns &&
              (first_length == n_columns || (first_length == n_rows && n_columns % n_rows != 0 &&
                                             n_rows > 1 && length == n_rows && values.size() == n)))
            refuse(at, concat("this row has ", length, " values, but ncols is ", n_columns));
          if (values.size() > n)
            refuse(at, concat("there are more than the ", n_rows, " rows of ", n_columns,
                              " values that the header names"));
        }
        if (values.size() < n)
          refuse(line, concat("the file ends after ", values.size(), " values, but the header names ", n_rows,
                              " rows of ", n_columns));
        return values;
      }

      const std::string path, text;
      std::size_t cursor = 0, line = 1;
      std::string_view word;
      std::map<std::string, Entry> header;
    };

    void append_number(std::string &text, const double value, const int n_digits, const char after)
    {
      std::array<char, 32> digits{};
      text.append(
        digits.data(),
        std::to_chars(digits.begin(), digits.end(), value, std::chars_format::general, n_digits).ptr);
      text += after;
    }
  } // namespace

  bool is_ascii_grid(const std::string &path)
  {
    std::string start(4096, '\0');
    std::ifstream(path, std::ios::binary).read(start.data(), static_cast<std::streamsize>(start.size()));
    // What is left of any encoding, without its byte-order mark.
    start.erase(
      std::remove_if(start.begin(), start.end(), [](const unsigned char c) { return c == 0 || c >= 0x80; }),
      start.end());
    std::replace(start.begin(), start.end(), '\r', '\n');
    std::istringstream stream(start);
    for (std::string line; std::getline(stream, line);)
    {
      std::string key, value;
      std::istringstream(line) >> key >> value;
      if (is_grid_key(key) && key.size() > 2 && to_number(value))
        return true;
    }
    return false;
  }

  Raster read_ascii_grid(const std::string &path)
  {
    Raster raster = GridFile(path).read();
    for (const char *extension : {".prj", ".PRJ"})
      if (const auto beside = std::filesystem::path(path).replace_extension(extension);
          std::filesystem::exists(beside))
        raster.projection = trim(read_text_file(beside));
    return raster;
  }

  std::string ascii_grid_text(const Raster &raster)
  {
    const auto [columns, rows] = raster.axes;
    const double *values = raster.values.get();
    // The sea is deeper than the usual mark in places.
    double no_data = -9999;
    while (
      std::any_of(values, values + raster.size(), [&](const double value) { return value < no_data + 1; }))
      no_data = 10 * no_data - 9;

    std::string text = concat("ncols ", columns.n, "\nnrows ", rows.n, '\n');
    for (const auto &[key, value] :
         {std::pair("xllcorner ", columns.start), std::pair("yllcorner ", rows.start),
          std::pair("cellsize ", columns.step), std::pair("NODATA_value ", no_data)})
      append_number(text += key, value, 15, '\n');
    for (std::size_t j = rows.n; j-- > 0;)
      for (std::size_t i = 0; i < columns.n; ++i)
        append_number(text, std::isnan(raster.at(i, j)) ? no_data : raster.at(i, j),
                      std::isnan(raster.at(i, j)) ? 15 : 9, i + 1 < columns.n ? ' ' : '\n');
    return text;
  }
} // namespace fvsdg::internal
