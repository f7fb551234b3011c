/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "geo/map-file.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>

#include "base/error.h"

#define HEAD_SIZE 1024
#define ANYWHERE (-1)

typedef enum
{
  REMEDY_OGR2OGR,
  REMEDY_UNZIP,
  REMEDY_TILEMAKER,
  REMEDY_OSMIUM,
  REMEDY_NAME_AS_TILES,
  REMEDY_NAME_AS_LAYER
} Remedy;

typedef struct
{
  const char *magic;
  int offset;
  Remedy remedy;
  const char *verdict;
} Format;

/* The first that matches counts. A GeoPackage is an SQLite file too. */
static const Format formats[] = {
  { "PMTiles", 0, REMEDY_NAME_AS_TILES },
  { "GPKG", 68, REMEDY_OGR2OGR, N_ ("This is a GeoPackage.") },
  { "GP1", 68, REMEDY_OGR2OGR, N_ ("This is a GeoPackage.") },
  { "SQLite format 3", 0, REMEDY_NAME_AS_TILES },
  { "\"FeatureCollection\"", ANYWHERE, REMEDY_NAME_AS_LAYER },
  { "{", 0, REMEDY_NAME_AS_LAYER },
  { "\x27\x0a", 2, REMEDY_OGR2OGR, N_ ("This is a shapefile.") },
  { "PK\x03\x04", 0, REMEDY_UNZIP, N_ ("This is a ZIP archive, such as a shapefile or KMZ.") },
  { "OSMHeader", 6, REMEDY_TILEMAKER, N_ ("This is raw OpenStreetMap data.") },
  { "<osm", ANYWHERE, REMEDY_OSMIUM, N_ ("This is raw OpenStreetMap data.") },
  { "<kml", ANYWHERE, REMEDY_OGR2OGR, N_ ("This is KML.") },
  { "<gpx", ANYWHERE, REMEDY_OGR2OGR, N_ ("This is GPX.") },
  { "opengis.net/gml", ANYWHERE, REMEDY_OGR2OGR, N_ ("This is GML.") },
};

static const Format *
identify (const char *path)
{
  char head[HEAD_SIZE] = { 0 };
  FILE *file = g_fopen (path, "rbe");
  gsize length = file != NULL ? fread (head, 1, sizeof head, file) : 0;

  if (file != NULL)
    (void) fclose (file);

  for (const Format *format = formats; format < formats + G_N_ELEMENTS (formats); format++)
    if (format->offset == ANYWHERE
            ? memmem (head, length, format->magic, strlen (format->magic)) != NULL
            : memcmp (head + format->offset, format->magic, strlen (format->magic)) == 0)
      return format;

  return NULL;
}

static char *
make_command (Remedy remedy, const char *path)
{
  g_autofree char *zipped = g_strconcat ("/vsizip/", path, NULL);
  g_autofree char *quoted = g_shell_quote (remedy == REMEDY_UNZIP ? zipped : path);
  const char *tilemaker = "tilemaker --output map.mbtiles --config config-openmaptiles.json "
                          "--process process-openmaptiles.lua --input";

  if (remedy == REMEDY_TILEMAKER)
    return g_strdup_printf ("%s %s", tilemaker, quoted);
  if (remedy == REMEDY_OSMIUM)
    return g_strdup_printf ("osmium cat -o map.osm.pbf %s && %s map.osm.pbf", quoted, tilemaker);

  return g_strdup_printf ("ogr2ogr -t_srs EPSG:4326 layer.geojson %s", quoted);
}

static gboolean
check_is_regular (const char *path, GError **error)
{
  GStatBuf status;

  if (g_stat (path, &status) != 0 || g_access (path, R_OK) != 0)
    return tc_error_at (error, path, 0, _ ("%s. Check the path."), g_strerror (errno));
  if (S_ISDIR (status.st_mode))
    return tc_error_at (error, path, 0, _ ("This is a folder. Name a file."));
  /* Opening a pipe would wait for ever. */
  if (!S_ISREG (status.st_mode))
    return tc_error_at (error, path, 0, _ ("This is a device. Name a file."));

  return TRUE;
}

gboolean
tc_map_file_expect (const char *path, TcMapFileRole role, GError **error)
{
  g_autofree char *command = NULL;
  const Format *format;

  g_return_val_if_fail (path != NULL, FALSE);

  if (!check_is_regular (path, error))
    return FALSE;

  format = identify (path);
  if (format == NULL)
    return TRUE;
  if (format->remedy == REMEDY_NAME_AS_TILES)
    return role == TC_MAP_FILE_TILES
           || tc_error_at (error, path, 0, _ ("These are tiles. Name them under [map] tiles."));
  if (format->remedy == REMEDY_NAME_AS_LAYER)
    return role == TC_MAP_FILE_LAYER
           || tc_error_at (error, path, 0, _ ("This is JSON. Name GeoJSON under [map] layers."));

  command = make_command (format->remedy, path);
  if (format->remedy == REMEDY_TILEMAKER || format->remedy == REMEDY_OSMIUM)
    return tc_error_at (error, path, 0, _ ("%s Make a file for [map] tiles of it: %s"),
                        _ (format->verdict), command);

  return tc_error_at (error, path, 0, _ ("%s Make a GeoJSON layer of it: %s"), _ (format->verdict),
                      command);
}

gboolean
tc_map_file_is_pmtiles (const char *path)
{
  return identify (path) == &formats[0];
}
