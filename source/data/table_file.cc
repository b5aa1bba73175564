#include "base/text.h"
#include "base/text_file.h"
#include "data/numerals.h"
#include "data/table.h"
#include <fvsdg/base/exceptions.h>

#include <boost/algorithm/string/replace.hpp>

#include <algorithm>
#include <sstream>

// How read_table() finds the separator, the headings and the rows of a file.
namespace fvsdg::internal
{
  namespace
  {
    using Fields = std::vector<std::string>;

    void drop_empty(Fields &fields)
    {
      fields.erase(std::remove(fields.begin(), fields.end(), ""), fields.end());
    }

    /// The trimmed fields, without their double quotes. A space as the separator stands for any run of
    /// blanks.
    Fields split_fields(const std::string &line, const char separator)
    {
      Fields fields(1);
      bool is_quoted = false;
      for (const char c : line)
        if (c == '"')
          is_quoted = !is_quoted;
        else if (!is_quoted && (c == separator || (separator == ' ' && c == '\t')))
          fields.emplace_back();
        else
          fields.back() += c;
      std::transform(fields.begin(), fields.end(), fields.begin(), trim);
      if (separator == ' ')
        drop_empty(fields);
      return fields;
    }

    /// The number of fields up to the last that is a number.
    std::size_t numeric_width(const Fields &fields)
    {
      return fields.rend() - std::find_if(fields.rbegin(), fields.rend(), Numerals::is_number);
    }

    bool is_row(const Fields &fields)
    {
      return numeric_width(fields) > 1 && Numerals::is_number(fields[0]);
    }

    /// The form in which headings are compared: `Level (m)` is `level`.
    std::string without_unit(const std::string &heading)
    {
      return canonical_name(heading.substr(0, heading.find_first_of("([", 1)));
    }

    class TableFile
    {
    public:
      explicit TableFile(const std::string &path) : path(path)
      {
        std::istringstream stream(read_text_with_tabs(path, std::size_t(256) << 20));
        std::size_t number = 1;
        for (std::string text; std::getline(stream, text); ++number)
          if (const std::size_t start = text.find_first_not_of(" \t,;\""); start != std::string::npos)
          {
            const bool is_comment = std::string("#%!`/").find(trim(text)[0]) != std::string::npos;
            (is_comment ? titles : rows)
              .push_back(
                {number,
                 is_comment ? text.substr(std::min(text.find_first_not_of("#%!`/ "), text.size())) : text,
                 {}});
          }
        choose_separator();
        for (Line &row : rows)
          row.fields = split_fields(row.text, separator);
        part_titles();
        if (separator == '\t')
          merge_aligning_tabs();
      }

      Table read(const std::string &column) const
      {
        const std::size_t chosen = find_column(column);
        Numerals numerals;
        for (const Line &row : rows)
          for (const std::string &field : row.fields)
            numerals.learn(field);

        Table table;
        for (const Line &row : rows)
        {
          const double argument = number_in(row, 0, numerals);
          if (!table.arguments.empty() && argument <= table.arguments.back())
            refuse(row, concat("the first column must rise, but ", in_quotes(row.fields[0]), " follows ",
                               in_quotes((&row - 1)->fields[0]),
                               ". Sort the rows, and give a jump two arguments that differ slightly"));
          table.arguments.push_back(argument);
          table.values.push_back(number_in(row, chosen, numerals));
          check_width(row);
        }
        if (rows.size() < 2)
          refuse(rows[0], "this is the only row, and a table needs two");
        return table;
      }

    private:
      struct Line
      {
        std::size_t number;
        std::string text;
        Fields fields;
      };

      [[noreturn]] void refuse(const Line &line, const std::string &fault) const
      {
        throw ExcBadInput(concat(path, ":", line.number, ": ", fault, "."));
      }

      /// The first that makes rows of most of the last lines, which are the least likely to be titles. A
      /// comma comes last, since it may be a decimal one.
      void choose_separator()
      {
        const auto sample = rows.end() - std::min<std::ptrdiff_t>(rows.end() - rows.begin(), 200);
        std::ptrdiff_t most = 0;
        for (const char candidate : {';', '\t', ' ', ','})
        {
          const std::ptrdiff_t count =
            std::count_if(sample, rows.end(),
                          [&](const Line &line)
                          {
                            const Fields fields = split_fields(line.text, candidate);
                            return is_row(fields) && (candidate != ' ' || Numerals::is_number(fields[1]));
                          });
          if (count > most)
          {
            most = count;
            separator = candidate;
          }
        }
        if (most == 0)
          refuse(rows.empty() ? Line{1, "", {}} : rows.back(),
                 "the table has no rows with two or more numbers. The first column must be a plain number "
                 "such as seconds, and no date or time of day");
      }

      /// Moves the lines above the first row to the titles, and drops the comments below it.
      void part_titles()
      {
        auto first =
          std::find_if(rows.begin(), rows.end(), [](const Line &line) { return is_row(line.fields); });
        // A row whose values are faulty is no title.
        while (first != rows.begin() && first[-1].fields.size() == first->fields.size() &&
               Numerals::is_number(first[-1].fields[0]))
          --first;
        titles.erase(std::find_if(titles.begin(), titles.end(),
                                  [&](const Line &line) { return line.number > first->number; }),
                     titles.end());
        titles.insert(titles.end(), rows.begin(), first);
        rows.erase(rows.begin(), first);
      }

      /// Several tabs only line the columns up, if all rows and the headings have the same number of entries.
      void merge_aligning_tabs()
      {
        const auto n_entries = [](const Line &line)
        {
          Fields fields = split_fields(line.text, '\t');
          drop_empty(fields);
          return fields.size();
        };
        const std::size_t n = n_entries(titles.empty() ? rows[0] : titles.back());
        if (std::all_of(rows.begin(), rows.end(), [&](const Line &row) { return n_entries(row) == n; }))
          for (Line &row : rows)
            drop_empty(row.fields);
      }

      /// The headings in a title, or none if they do not match the columns.
      Fields headings_in(const Line &title) const
      {
        const Fields &first = rows[0].fields;
        Fields words, between_gaps = split_fields(boost::replace_all_copy(title.text, "  ", "\t"), '\t');
        drop_empty(between_gaps);
        for (const std::string &word : split_fields(title.text, ' '))
          if (!words.empty() && (word[0] == '(' || word[0] == '['))
            words.back() += ' ' + word;
          else
            words.push_back(word);

        if (Fields fields = split_fields(title.text, separator);
            separator != ' ' && (fields.size() == first.size() || (separator != '\t' && fields.size() > 1)))
          return fields;
        for (const Fields &fields : {between_gaps, words})
          if (fields.size() == first.size() || fields.size() == numeric_width(first))
            return fields;
        return {};
      }

      std::size_t find_column(const std::string &column) const
      {
        if (const std::optional<double> number = to_number(column);
            number && *number >= 2 && *number < 1e6 &&
            column.find_first_not_of("0123456789") == std::string::npos)
          return static_cast<std::size_t>(*number) - 1;
        Fields known;
        for (const auto form : {canonical_name, without_unit})
          for (auto title = titles.rbegin(); title != titles.rend(); ++title)
          {
            Fields headings = headings_in(*title);
            known = known.empty() ? headings : known;
            std::transform(headings.begin(), headings.end(), headings.begin(), form);
            const auto n_matches = std::count(headings.begin(), headings.end(), canonical_name(column));
            if (n_matches > 1)
              refuse(*title,
                     "several columns have the heading " + in_quotes(column) + ". Set Column to a number");
            if (n_matches == 1)
              return std::find(headings.begin(), headings.end(), canonical_name(column)) - headings.begin();
          }
        refuse(titles.empty() ? rows[0] : titles.back(),
               concat("there is no column ", in_quotes(column), ". Set Column to a number from 2 on",
                      known.empty() ? "" : ", or to one of: " + join(known, ", ")));
      }

      double number_in(const Line &row, const std::size_t column, const Numerals &numerals) const
      {
        try
        {
          return numerals.read(column < row.fields.size() ? row.fields[column] : "");
        }
        catch (const ExcBadInput &fault)
        {
          refuse(row, concat("column ", column + 1, ": ", message_of(fault),
                             column == 0 && !Numerals::is_number(row.fields[0])
                               ? ". Put '#' before a line that is no row"
                               : ""));
        }
      }

      /// A value too many or too few shifts the others into wrong columns.
      void check_width(const Line &row) const
      {
        const std::string hint = separator == ',' ? ". With decimal commas, put ';' between the columns" : "";
        const Fields &first = rows[0].fields;
        const std::size_t width = numeric_width(row.fields);
        if (width != numeric_width(first) && (separator == ' ' || row.fields.size() != first.size()))
          refuse(row, concat("this row has ", width, " values, but line ", rows[0].number, " has ",
                             numeric_width(first), hint));
        if (separator == ',' && !titles.empty() && titles.back().fields.size() > 1 &&
            width > titles.back().fields.size())
          refuse(row,
                 concat("this row has more values than line ", titles.back().number, " has headings", hint));
      }

      const std::string path;
      char separator = ' ';
      std::vector<Line> titles, rows;
    };
  } // namespace

  Table read_table(const std::string &path, const std::string &column)
  {
    return TableFile(path).read(column);
  }
} // namespace fvsdg::internal
