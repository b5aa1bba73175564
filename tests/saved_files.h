#pragma once

// Input files as people save them, and as accidents change them.

#include <filesystem>
#include <fstream>
#include <map>
#include <random>
#include <string>

/// Writes the bytes, making directories as needed, and returns the path.
inline std::string write_file(const std::string &path, const std::string &bytes)
{
  std::filesystem::create_directories(std::filesystem::absolute(path).parent_path());
  std::ofstream(path, std::ios::binary) << bytes;
  return path;
}

inline std::string replaced(std::string text, const std::string &from, const std::string &to)
{
  for (auto i = text.find(from); i != std::string::npos; i = text.find(from, i + to.size()))
    text.replace(i, from.size(), to);
  return text;
}

/// By name, other ways to save an ASCII text that may also hold `é`.
inline std::map<std::string, std::string> saved_variants(const std::string &text)
{
  const std::string latin1 = replaced(text, "\u00e9", "\xe9");
  std::string little;
  std::string big;
  for (const char c : latin1)
  {
    little += {c, '\0'};
    big += {'\0', c};
  }
  return {{"UTF-8 with mark", "\xef\xbb\xbf" + text},
          {"UTF-16 LE", little},
          {"UTF-16 BE", big},
          {"UTF-16 LE with mark", "\xff\xfe" + little},
          {"UTF-16 BE with mark", "\xfe\xff" + big},
          {"Latin-1", latin1},
          {"Latin-1 no-break spaces", replaced(latin1, " ", "\xa0")},
          {"CRLF", replaced(text, "\n", "\r\n")},
          {"CR", replaced(text, "\n", "\r")},
          {"tabs", replaced(text, " ", "\t")},
          {"no-break spaces", replaced(text, " ", "\u00a0")},
          {"typographic minus", replaced(text, "-", "\u2212")}};
}

/// The text after one to three deletions, insertions, changed bytes or repeated pieces.
inline std::string mutated(std::string text, std::mt19937 &random)
{
  const std::string syntax = "\n\\#=,;()[]{}\":?/-+*^<&|. 0e";
  for (unsigned int n = 1 + random() % 3; n > 0 && !text.empty(); --n)
  {
    const std::size_t place = random() % text.size();
    const std::size_t length = 1 + random() % 8;
    switch (random() % 4)
    {
    case 0:
      text.erase(place, length);
      break;
    case 1:
      text.insert(place, 1, syntax[random() % syntax.size()]);
      break;
    case 2:
      text[place] = static_cast<char>(random());
      break;
    default:
      text.insert(place, text.substr(random() % text.size(), length));
    }
  }
  return text;
}
