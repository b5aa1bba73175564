#include "data/gdal.h"

#include "base/machine_memory.h"
#include "base/text.h"
#include <fvsdg/base/exceptions.h>

#include <dlfcn.h>

#include <cmath>
#include <limits>

namespace fvsdg::internal
{
  namespace
  {
    void *load_gdal()
    {
      constexpr int oldest = 26, newest = 60; // The library's number; 26 is that of GDAL 3.0.
      void *library = dlopen("libgdal.so", RTLD_NOW);
      for (int number = newest; library == nullptr && number >= oldest; --number)
        library = dlopen(concat("libgdal.so.", number).c_str(), RTLD_NOW);
      AssertThrow(
        library != nullptr,
        ExcBadInput("this kind of file is read through GDAL, whose library libgdal was not found. Install it "
                    "(apt install gdal-bin), or save the raster as an ESRI ASCII grid."));
      return library;
    }

    void *gdal_function(const char *name)
    {
      static void *const library = load_gdal();
      void *const function = dlsym(library, name);
      AssertThrow(function != nullptr,
                  ExcBadInput(concat("the installed GDAL lacks ", name, "; version 3 has it.")));
      return function;
    }

    /// Calls a function of GDAL's C interface (gdal.h), in which all handles are `void *`. The arguments must
    /// have the types of its parameters.
    template <typename Result, typename... Arguments>
    Result call_gdal(const char *name, Arguments... arguments)
    {
      return reinterpret_cast<Result (*)(Arguments...)>(gdal_function(name))(arguments...);
    }

    class Dataset
    {
    public:
      explicit Dataset(const std::string &path)
        : path(path), handle(call_gdal<void *>("GDALOpen", path.c_str(), read_only),
                             [](void *open) { call_gdal<void>("GDALClose", open); })
      {
        require(handle != nullptr, "GDAL cannot open it as a raster: " + last_error());
      }

      Raster read(const std::string &variable) const
      {
        const int n_bands = call_gdal<int>("GDALGetRasterCount", handle.get());
        if (n_bands == 0)
          return Dataset(find_variable(variable)).read_band();
        return read_band();
      }

    private:
      static constexpr int read_only = 0, float64 = 7, all_valid = 1;

      static std::string last_error() { return call_gdal<const char *>("CPLGetLastErrorMsg"); }

      void require(const bool condition, const std::string &fault) const
      {
        AssertThrow(condition, ExcBadInput(path + ": " + fault));
      }

      /// GDAL lists them as SUBDATASET_1_NAME=NETCDF:"file":variable.
      std::string find_variable(const std::string &variable) const
      {
        std::vector<std::string> names;
        for (char **item = call_gdal<char **>("GDALGetMetadata", handle.get(), "SUBDATASETS");
             item != nullptr && *item != nullptr; ++item)
          if (const std::string line = *item; line.find("_NAME=") != std::string::npos)
            if (names.emplace_back(line.substr(line.find_last_of(":/") + 1)) == variable)
              return line.substr(line.find('=') + 1);
        throw ExcBadInput(path + (names.empty() ? ": it holds no raster."
                                                : ": it holds several rasters. Set Column to one of: " +
                                                    join(names, ", ") + "."));
      }

      /// The whole band, row by row as the file has them.
      std::vector<double> read_pixels(void *band, const int n_x, const int n_y) const
      {
        const double n = 1. * n_x * n_y;
        require(
          4 * n * sizeof(double) < machine_memory(),
          concat(
            n_x, " by ", n_y,
            " pixels are too many for the memory. Cut out the mesh's part with gdal_translate -projwin."));
        std::vector<double> values(static_cast<std::size_t>(n));
        const int status = call_gdal<int>("GDALRasterIO", band, read_only, 0, 0, n_x, n_y,
                                          static_cast<void *>(values.data()), n_x, n_y, float64, 0, 0);
        require(status == 0, "GDAL cannot read it: " + last_error());
        return values;
      }

      Raster read_band() const
      {
        const int n_bands = call_gdal<int>("GDALGetRasterCount", handle.get());
        require(n_bands == 1, concat("it has ", n_bands, " bands. Take one out with gdal_translate -b 1."));
        // x = t0 + t1 column + t2 row, and y = t3 + t4 column + t5 row.
        std::array<double, 6> t{};
        require(call_gdal<int>("GDALGetGeoTransform", handle.get(), t.data()) == 0 &&
                  std::isfinite(t[0] + t[3]) && std::isnormal(t[1] * t[5]),
                "it does not say where it lies. Give it its corners with gdal_translate -a_ullr.");
        require(t[2] == 0 && t[4] == 0 && t[1] > 0,
                "its rows do not run from west to east. Turn it with gdalwarp.");

        const int n_x = call_gdal<int>("GDALGetRasterXSize", handle.get()),
                  n_y = call_gdal<int>("GDALGetRasterYSize", handle.get());
        void *const band = call_gdal<void *>("GDALGetRasterBand", handle.get(), 1);
        std::vector<double> values = read_pixels(band, n_x, n_y);
        const std::vector<double> mask =
          call_gdal<int>("GDALGetMaskFlags", band) == all_valid
            ? std::vector<double>()
            : read_pixels(call_gdal<void *>("GDALGetMaskBand", band), n_x, n_y);
        int is_given = 0;
        const auto scale = call_gdal<double>("GDALGetRasterScale", band, &is_given),
                   offset = call_gdal<double>("GDALGetRasterOffset", band, &is_given);
        for (std::size_t i = 0; i < values.size(); ++i)
          values[i] = (mask.empty() || mask[i] != 0) && std::abs(values[i]) < 1e30
                        ? values[i] * scale + offset
                        : std::numeric_limits<double>::quiet_NaN();
        if (t[5] < 0)
          reverse_rows(values, n_x);

        Raster raster({{{std::size_t(n_x), t[0], t[1]},
                        {std::size_t(n_y), std::min(t[3], t[3] + n_y * t[5]), std::abs(t[5])}}},
                      std::move(values));
        const char *const projection = call_gdal<const char *>("GDALGetProjectionRef", handle.get());
        raster.projection = projection == nullptr ? "" : projection;
        return raster;
      }

      const std::string path;
      const std::unique_ptr<void, void (*)(void *)> handle;
    };
  } // namespace

  Raster read_with_gdal(const std::string &path, const std::string &variable)
  {
    call_gdal<void *>("CPLSetErrorHandler", gdal_function("CPLQuietErrorHandler"));
    call_gdal<void>("GDALAllRegister");
    return Dataset(path).read(variable);
  }
} // namespace fvsdg::internal
