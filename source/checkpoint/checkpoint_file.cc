#include "checkpoint/checkpoint_file.h"
#include "base/collective_errors.h"
#include <fvsdg/base/exceptions.h>

#include <algorithm>
#include <cstring>

#include <fcntl.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <string_view>

namespace fvsdg::internal
{
  namespace
  {
    constexpr std::string_view magic = "FVSDGCKP";
    const std::string arrays_mark = "arrays";
    constexpr std::uint64_t preamble_size = 24, key_size = 16;
    constexpr std::uint64_t preferred_block_size = 1 << 18;

    std::uint64_t block_head_size(const CheckpointContents &contents)
    {
      return (contents.values_on_subcells > 0 ? 16 : 12) + 2 * key_size;
    }

    /// Of a cell's subcell means, with its place.
    std::uint64_t subcells_size(const CheckpointContents &contents)
    {
      return 4 + sizeof(double) * contents.values_on_subcells;
    }

    std::uint32_t checksum_of(const std::string_view bytes)
    {
      return crc32_z(0, reinterpret_cast<const Bytef *>(bytes.data()), bytes.size());
    }

    /// The layout of each record, for an Encoder and a Decoder alike.
    template <typename Coder, typename Key>
    void code_key(Coder &code, Key &key)
    {
      code(key.coarse_cell, key.level, key.path);
    }

    template <typename Coder, typename Block>
    void code_block(Coder &code, Block &block, const bool has_subcells)
    {
      code(block.n_cells);
      code_key(code, block.first);
      code_key(code, block.last);
      code(block.checksum);
      if (has_subcells)
        code(block.n_on_subcells);
    }

    template <typename Coder, typename Contents>
    void code_contents(Coder &code, Contents &contents, const std::uint32_t format)
    {
      auto &mesh = contents.mesh;
      code(mesh.dim, mesh.base_level, mesh.n_coarse_cells, mesh.periodic_directions, mesh.largest_coordinate,
           mesh.weighted_sum);
      code(contents.n_cells, contents.values_per_cell, contents.header.settings, contents.header.numbers);
      if (format > 1)
        code(contents.values_on_subcells);
    }

    /// Turns the bytes of a number from this machine's order to the file's, or back.
    std::string little_endian(std::string bytes)
    {
      if (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)
        std::reverse(bytes.begin(), bytes.end());
      return bytes;
    }

    class Encoder
    {
    public:
      template <typename... Items>
      void operator()(const Items &...items)
      {
        (put(items), ...);
      }

      /// Appends the checksum of everything so far.
      void seal() { put(checksum_of(bytes)); }

      std::string bytes;

    private:
      template <typename Number>
      void put(const Number value)
      {
        std::string raw(sizeof(Number), 0);
        std::memcpy(raw.data(), &value, sizeof(Number));
        bytes += little_endian(raw);
      }

      void put(const std::string &text)
      {
        put(static_cast<std::uint32_t>(text.size()));
        bytes += text;
      }

      void put(const std::vector<double> &values)
      {
        put(static_cast<std::uint32_t>(values.size()));
        for (const double value : values)
          put(value);
      }

      template <typename Value>
      void put(const std::map<std::string, Value> &entries)
      {
        put(static_cast<std::uint32_t>(entries.size()));
        for (const auto &[name, value] : entries)
          (*this)(name, value);
      }
    };

    class Decoder
    {
    public:
      explicit Decoder(std::string bytes) : bytes(std::move(bytes)) {}

      template <typename... Items>
      void operator()(Items &...items)
      {
        (get(items), ...);
      }

      std::string_view take(const std::size_t length)
      {
        AssertThrow(length <= bytes.size() - cursor, ExcBadInput("a record is too short"));
        cursor += length;
        return std::string_view(bytes).substr(cursor - length, length);
      }

      /// Passes over a string, if that comes next.
      bool takes(const std::string &text)
      {
        Encoder expected;
        expected(text);
        const bool is_next = bytes.compare(cursor, expected.bytes.size(), expected.bytes) == 0;
        cursor += is_next ? expected.bytes.size() : 0;
        return is_next;
      }

      /// Reads a checksum, which must be that of everything so far.
      void check_seal()
      {
        const std::uint32_t actual = checksum_of(std::string_view(bytes).substr(0, cursor));
        std::uint32_t stored = 0;
        get(stored);
        AssertThrow(actual == stored, ExcBadInput("a checksum is wrong"));
      }

    private:
      template <typename Number>
      void get(Number &value)
      {
        std::memcpy(&value, little_endian(std::string(take(sizeof(Number)))).data(), sizeof(Number));
      }

      void get(std::string &text)
      {
        std::uint32_t length = 0;
        get(length);
        text = take(length);
      }

      void get(std::vector<double> &values)
      {
        std::uint32_t n = 0;
        for (get(n); n > 0; --n)
          get(values.emplace_back());
      }

      template <typename Value>
      void get(std::map<std::string, Value> &entries)
      {
        std::uint32_t n = 0;
        for (get(n); n > 0; --n)
        {
          std::string name;
          get(name);
          get(entries[name]);
        }
      }

      std::string bytes;
      std::size_t cursor = 0;
    };

    std::string encode_start(const CheckpointContents &contents)
    {
      const std::uint32_t format = contents.values_on_subcells > 0 ? 2 : 1;
      Encoder header, preamble;
      code_contents(header, contents, format);
      if (!contents.header.arrays.empty())
        header(arrays_mark, contents.header.arrays);
      preamble.bytes = magic;
      preamble(format, static_cast<std::uint32_t>(header.bytes.size()), checksum_of(header.bytes));
      preamble.seal();
      return preamble.bytes + header.bytes;
    }

    std::string encode_block(const CellKey *keys, const std::uint32_t n_cells,
                             const std::vector<double> &values, const double *const *subcells,
                             const std::uint32_t values_on_subcells)
    {
      Encoder body, head;
      for (std::uint32_t c = 0; c < n_cells; ++c)
        code_key(body, keys[c]);
      for (const double value : values)
        body(value);
      std::uint32_t n_on_subcells = 0;
      for (std::uint32_t c = 0; c < n_cells; ++c)
        if (subcells[c] != nullptr)
        {
          ++n_on_subcells;
          body(c);
          std::for_each(subcells[c], subcells[c] + values_on_subcells, std::ref(body));
        }
      const CheckpointReader::Block block{n_cells, keys[0], keys[n_cells - 1], checksum_of(body.bytes),
                                          n_on_subcells};
      code_block(head, block, values_on_subcells > 0);
      head.seal();
      return head.bytes + body.bytes;
    }

    /// A rank's own stretch of a file. MPI's file functions are no use here: Open MPI reports
    /// a full disk as a success, and leaves lock files behind when it is killed.
    class FilePart
    {
    public:
      FilePart(const std::string &path, const std::uint64_t offset, const std::uint64_t length)
        : descriptor(open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666))
      {
        require(descriptor >= 0);
        lseek(descriptor, static_cast<off_t>(offset), SEEK_SET);
        // Under a lock NFS writes back these bytes only, not whole pages. Others may offer no locks.
        [[maybe_unused]] const int locked = lockf(descriptor, F_TLOCK, static_cast<off_t>(length));
      }

      FilePart(const FilePart &) = delete;
      FilePart &operator=(const FilePart &) = delete;
      ~FilePart() { close(descriptor); }

      void append(std::string_view bytes) const
      {
        while (!bytes.empty())
        {
          const ssize_t n_written = ::write(descriptor, bytes.data(), bytes.size());
          require(n_written >= 0 || errno == EINTR);
          bytes.remove_prefix(std::max<ssize_t>(n_written, 0));
        }
      }

      /// Waits for the disk, unless the file system has no way to.
      void sync() const { require(fsync(descriptor) == 0 || errno == EINVAL); }

    private:
      static void require(const bool success)
      {
        const int cause = errno;
        AssertThrow(success, ExcRunFailed(std::strerror(cause)));
      }

      const int descriptor;
    };
  } // namespace

  CheckpointReader::CheckpointReader(const std::string &path) : stream(path, std::ios::binary | std::ios::ate)
  {
    AssertThrow(stream.good(), ExcBadInput("it cannot be opened"));
    size = stream.tellg();

    Decoder preamble(read(0, preamble_size));
    AssertThrow(preamble.take(magic.size()) == magic, ExcBadInput("it does not start like a checkpoint"));
    std::uint32_t header_size = 0, header_checksum = 0;
    preamble(format_number, header_size, header_checksum);
    preamble.check_seal();
    if (format_number > current_format)
      return;

    const std::string bytes = read(preamble_size, header_size);
    AssertThrow(checksum_of(bytes) == header_checksum, ExcBadInput("a checksum is wrong"));
    Decoder header(bytes);
    code_contents(header, stored, format_number);
    if (header.takes(arrays_mark))
      header(stored.header.arrays);
    body_end = preamble_size + header_size;
  }

  std::string CheckpointReader::read(const std::uint64_t offset, const std::uint64_t length)
  {
    AssertThrow(offset <= size && length <= size - offset, ExcBadInput("it is cut short"));
    std::string bytes(length, '\0');
    stream.seekg(static_cast<std::streamoff>(offset))
      .read(bytes.data(), static_cast<std::streamsize>(length));
    AssertThrow(stream.good(), ExcBadInput("it cannot be read"));
    return bytes;
  }

  std::optional<CheckpointReader::Block> CheckpointReader::next_block()
  {
    if (n_cells_seen >= stored.n_cells)
    {
      AssertThrow(n_cells_seen == stored.n_cells && body_end == size, ExcBadInput("it has the wrong length"));
      return {};
    }
    Decoder head(read(body_end, block_head_size(stored)));
    code_block(head, block, stored.values_on_subcells > 0);
    head.check_seal();
    const std::uint64_t cell_size = key_size + sizeof(double) * stored.values_per_cell;
    body_start = body_end + block_head_size(stored);
    AssertThrow(block.n_cells <= (size - body_start) / cell_size, ExcBadInput("it is cut short"));
    body_end = body_start + block.n_cells * cell_size;
    AssertThrow(block.n_on_subcells <= (size - body_end) / subcells_size(stored),
                ExcBadInput("it is cut short"));
    body_end += block.n_on_subcells * subcells_size(stored);
    n_cells_seen += block.n_cells;
    return block;
  }

  std::vector<CellKey> CheckpointReader::read_keys()
  {
    Decoder body(read(body_start, block.n_cells * key_size));
    std::vector<CellKey> keys(block.n_cells);
    for (CellKey &key : keys)
      code_key(body, key);
    return keys;
  }

  std::vector<double> CheckpointReader::read_values()
  {
    std::vector<double> values(std::size_t{block.n_cells} * stored.values_per_cell);
    Decoder body(read(body_start + block.n_cells * key_size, values.size() * sizeof(double)));
    for (double &value : values)
      body(value);
    return values;
  }

  std::map<std::uint32_t, std::vector<double>> CheckpointReader::read_subcells()
  {
    const std::uint64_t length = block.n_on_subcells * subcells_size(stored);
    Decoder body(read(body_end - length, length));
    std::map<std::uint32_t, std::vector<double>> rows;
    for (std::uint32_t i = 0, place = 0; i < block.n_on_subcells; ++i)
    {
      body(place);
      rows[place].resize(stored.values_on_subcells);
      for (double &value : rows[place])
        body(value);
    }
    return rows;
  }

  void CheckpointReader::verify_block()
  {
    AssertThrow(checksum_of(read(body_start, body_end - body_start)) == block.checksum,
                ExcBadInput("a checksum is wrong"));
  }

  CheckpointVerdict examine_checkpoint(const std::string &path, const MPI_Comm communicator)
  {
    int rank = 0, n_ranks = 0;
    MPI_Comm_rank(communicator, &rank);
    MPI_Comm_size(communicator, &n_ranks);

    CheckpointVerdict verdict;
    const auto examine = [&]
    {
      CheckpointReader reader(path);
      verdict.format = reader.format();
      if (verdict.format <= CheckpointReader::current_format)
        for (int turn = 0; reader.next_block(); turn = (turn + 1) % n_ranks)
          if (turn == rank)
            reader.verify_block();
    };
    try
    {
      fail_together(communicator, examine);
    }
    catch (const ExcBadInput &exception)
    {
      verdict = {0, message_of(exception)};
    }
    return verdict;
  }

  void write_checkpoint_file(const std::string &path, const CheckpointContents &contents,
                             const std::vector<CellKey> &keys,
                             const std::function<void(std::size_t, double *)> &get,
                             const std::vector<const double *> &subcells, const MPI_Comm communicator)
  {
    const std::string start = encode_start(contents);
    const std::uint64_t cell_size = key_size + sizeof(double) * contents.values_per_cell;
    const std::uint64_t cells_per_block = preferred_block_size / cell_size + 1;
    const std::uint64_t n_blocks = (keys.size() + cells_per_block - 1) / cells_per_block;
    int rank = 0;
    MPI_Comm_rank(communicator, &rank);
    const std::uint64_t own_size =
      (rank == 0 ? start.size() : 0) + n_blocks * block_head_size(contents) + keys.size() * cell_size +
      (keys.size() - std::count(subcells.begin(), subcells.end(), nullptr)) * subcells_size(contents);
    std::uint64_t own_end = 0;
    MPI_Scan(&own_size, &own_end, 1, MPI_UINT64_T, MPI_SUM, communicator);

    const auto write_own_part = [&]
    {
      if (own_size == 0)
        return;
      const FilePart part(path, own_end - own_size, own_size);
      if (rank == 0)
        part.append(start);
      for (std::size_t first = 0; first < keys.size(); first += cells_per_block)
      {
        const std::uint32_t n_cells = std::min<std::uint64_t>(cells_per_block, keys.size() - first);
        std::vector<double> values(std::size_t{n_cells} * contents.values_per_cell);
        for (std::size_t c = 0; c < n_cells; ++c)
          get(first + c, values.data() + c * contents.values_per_cell);
        part.append(
          encode_block(&keys[first], n_cells, values, &subcells[first], contents.values_on_subcells));
      }
      part.sync();
    };
    fail_together(communicator, write_own_part);
  }
} // namespace fvsdg::internal
