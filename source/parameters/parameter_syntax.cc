#include "parameters/parameter_syntax.h"
#include "base/text.h"
#include "base/text_file.h"
#include "base/unicode.h"
#include <fvsdg/base/exceptions.h>

#include <algorithm>
#include <cctype>
#include <filesystem>
#include <iomanip>

namespace fvsdg::internal
{
  namespace
  {
    const std::vector<std::string> keywords = {"set", "subsection", "end", "include"};

    /// A line without its comment, joined with the lines that continue it.
    struct Line
    {
      std::string text;
      unsigned int number;
    };

    std::string first_word(const std::string &line)
    {
      return line.substr(0, line.find(' '));
    }

    bool is_keyword(const std::string &word)
    {
      return std::find(keywords.begin(), keywords.end(), canonical_name(word)) != keywords.end();
    }

    std::size_t start_of_comment(const std::string &line)
    {
      std::size_t position = line.find('#');
      while (position != std::string::npos && position > 0 && line[position - 1] == '\\')
        position = line.find('#', position + 1);
      return position;
    }

    std::vector<Line> logical_lines(const std::string &text)
    {
      std::vector<Line> lines;
      std::istringstream stream(text);
      bool is_continued = false;
      bool in_comment = false;
      unsigned int number = 0;
      for (std::string line; std::getline(stream, line);)
      {
        ++number;
        line = trim(line);
        // deal.II continues comments too, but a comment that ends in C:\runs\ must not swallow a statement.
        if (!is_continued || (in_comment && is_keyword(first_word(line))))
        {
          lines.push_back({"", number});
          in_comment = false;
        }
        is_continued = !line.empty() && line.back() == '\\';
        if (is_continued)
          line.pop_back();
        const std::size_t comment = start_of_comment(line);
        if (!in_comment)
          lines.back().text += line.substr(0, comment);
        in_comment = in_comment || comment != std::string::npos;
      }
      return lines;
    }

    std::string unescape(const std::string &text)
    {
      const auto is_hex = [&](const std::size_t i)
      { return std::isxdigit(static_cast<unsigned char>(text[i])); };
      std::string result;
      for (std::size_t i = 0; i < text.size(); ++i)
        if (text.compare(i, 2, "\\#") == 0)
          result += text[++i];
        else if (text.compare(i, 3, "\\x{") == 0 && is_hex(i + 3) && is_hex(i + 4) && text[i + 5] == '}' &&
                 text.compare(i + 3, 2, "00") != 0)
        {
          result += static_cast<char>(std::stoi(text.substr(i + 3, 2), nullptr, 16));
          i += 5;
        }
        else
          result += text[i];
      return result;
    }

    /// Collects the statements of one file and of those it includes.
    class Reader
    {
    public:
      /// `included_at` is empty for the outermost file.
      void read(const std::string &file, const std::string &included_at, const unsigned int depth)
      {
        const std::string text = load(file, included_at);
        if (canonical_name(std::filesystem::path(file).extension()) == ".json" || trim(text)[0] == '{')
          for (const Statement &statement : parse_json_statements(text, file))
            add(statement);
        else
          read_prm(text, file, depth);
      }

      std::vector<Statement> statements;

    private:
      std::string load(const std::string &file, const std::string &included_at)
      {
        constexpr unsigned int max_files = 256;
        try
        {
          AssertThrow(++n_files <= max_files,
                      ExcBadInput(concat("more than ", max_files, " files are included")));
          return read_text_file(file);
        }
        catch (const ExcBadInput &exception)
        {
          throw ExcBadInput((included_at.empty() ? "" : included_at + ": ") + message_of(exception));
        }
      }

      void read_prm(const std::string &text, const std::string &file, const unsigned int depth)
      {
        const std::size_t n_outer_sections = open_sections.size();
        const std::filesystem::path directory = std::filesystem::path(file).parent_path();
        for (const Line &line : logical_lines(text))
          if (const std::string content = trim(line.text); !content.empty())
            read_line(content, concat(file, ":", line.number), directory, n_outer_sections, depth);

        AssertThrow(open_sections.size() == n_outer_sections,
                    ExcBadInput(open_sections.back().origin + ": subsection " +
                                in_quotes(open_sections.back().names.back()) + " has no 'end'"));
      }

      void read_line(const std::string &line, const std::string &origin,
                     const std::filesystem::path &directory, const std::size_t n_outer_sections,
                     const unsigned int depth)
      {
        const auto require = [&](const bool condition, const std::string &message)
        { AssertThrow(condition, ExcBadInput(origin + ": " + message)); };

        const std::string word = first_word(line);
        const std::string keyword = canonical_name(word);
        const std::string rest = trim(line.substr(word.size()));
        const std::size_t equals = rest.find('=');
        if (keyword == "set")
        {
          require(equals != std::string::npos && equals > 0,
                  "expected 'set NAME = VALUE', not " + in_quotes(line));
          add({{unescape(trim(rest.substr(0, equals)))},
               false,
               unescape(trim(rest.substr(equals + 1))),
               origin,
               directory});
        }
        else if (keyword == "subsection")
        {
          require(!rest.empty(), "'subsection' needs a name");
          require(open_sections.size() < max_section_depth,
                  concat("subsections are nested deeper than the limit of ", max_section_depth));
          add({{unescape(rest)}, true, "", origin, directory});
          open_sections.push_back(statements.back());
        }
        else if (keyword == "end" && equals == std::string::npos)
        {
          require(rest.empty(), "nothing may follow 'end' on its line");
          require(open_sections.size() > n_outer_sections, "this 'end' closes no subsection");
          open_sections.pop_back();
        }
        else if (keyword == "include")
        {
          require(!rest.empty(), "'include' needs a file name");
          require(depth < max_include_depth, concat("includes are nested deeper than the limit of ",
                                                    max_include_depth, "; does a file include itself?"));
          read(directory / without_quotes(unescape(rest)), origin, depth + 1);
        }
        else
          require(false, concat("cannot read ", in_quotes(line), ": ",
                                line.find('=') != std::string::npos
                                  ? "write 'set NAME = VALUE'"
                                  : "a line starts with set, subsection, end or include",
                                ", and a line that goes on ends with '\\'"));
      }

      void add(Statement statement)
      {
        constexpr std::size_t max_statements = 10000;
        AssertThrow(
          statements.size() < max_statements,
          ExcBadInput(concat(statement.origin, ": more than the limit of ", max_statements, " statements")));
        if (!open_sections.empty())
        {
          const std::vector<std::string> &outer = open_sections.back().names;
          statement.names.insert(statement.names.begin(), outer.begin(), outer.end());
        }
        statements.push_back(std::move(statement));
      }

      std::vector<Statement> open_sections;
      unsigned int n_files = 0;
    };

    /// Whether read_text_file() leaves the non-ASCII characters of the text alone.
    bool survives_decoding(const std::string &text)
    {
      for (std::string_view rest = text; !rest.empty();)
        if (!take_utf8(rest))
          return false;
      return plain_text(text) == text;
    }
  } // namespace

  std::vector<Statement> read_statements(const std::string &file)
  {
    Reader reader;
    reader.read(file, "", 0);
    return std::move(reader.statements);
  }

  std::string escape_for_prm(const std::string &text)
  {
    const bool is_plain = survives_decoding(text);
    std::ostringstream result;
    for (std::size_t i = 0; i < text.size(); ++i)
    {
      const unsigned char c = text[i];
      const bool is_last = i + 1 == text.size();
      if (c < ' ' || (c >= 0x80 && !is_plain) || (c == ' ' && (i == 0 || is_last)) ||
          (c == '\\' && (is_last || text.compare(i + 1, 2, "x{") == 0)))
        result << "\\x{" << std::hex << std::setw(2) << std::setfill('0') << static_cast<int>(c) << '}';
      else
        result << (c == '#' ? "\\" : "") << c;
    }
    return result.str();
  }
} // namespace fvsdg::internal
