/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "geo/pmtiles.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "geo/json-cursor.h"

#define HEADER_SIZE 127
#define MAX_DEPTH 4
#define MAX_ENTRIES (1 << 18)
#define CACHED_LEAVES 4
#define UNITS_PER_DEGREE 1e7

/* Where the header has what. */
enum
{
  AT_VERSION = 7,
  AT_ROOT = 8,
  AT_METADATA = 24,
  AT_LEAVES = 40,
  AT_TILES = 56,
  AT_DIRECTORY_COMPRESSION = 97,
  AT_TILE_COMPRESSION = 98,
  AT_TILE_TYPE = 99,
  AT_MIN_ZOOM = 100,
  AT_MAX_ZOOM = 101,
  AT_BOUNDS = 102
};

#define COMPRESSION_GZIP 2
#define TILE_TYPE_MAPLIBRE 6

typedef struct
{
  guint64 offset;
  guint64 length;
} Span;

typedef struct
{
  guint64 number;
  guint64 run_length; /* 0 for a leaf directory */
  Span span;
} Entry;

/* It is read, not mapped: a file that somebody overwrites must not end the desk with SIGBUS. */
typedef struct
{
  TcTileArchive archive;

  int fd;
  Span file;
  Span leaves;
  Span tiles;
  gboolean gzips_directories;
  GArray *root;

  GMutex lock;

  struct
  {
    guint64 offset;
    GArray *entries;
  } cache[CACHED_LEAVES];

  guint next_in_cache;
} Pmtiles;

static gpointer
fail (GError **error, const char *cause)
{
  tc_error_set (error, TC_ERROR_INPUT, "%s", cause);
  return NULL;
}

guint64
tc_pmtiles_get_tile_number (TcTileId id)
{
  guint64 number = (((guint64) 1 << 2 * id.zoom) - 1) / 3;
  guint x = (guint) id.x;
  guint y = (guint) id.y;

  for (guint half = (1U << id.zoom) / 2; half > 0; half /= 2)
    {
      guint east = (x & half) != 0;
      guint south = (y & half) != 0;

      number += (guint64) half * half * ((3 * east) ^ south);
      if (!south)
        {
          guint old_x = x;

          x = east ? ~y : y;
          y = east ? ~old_x : old_x;
        }
    }

  return number;
}

static gboolean
lies_within (Span span, Span section)
{
  return span.offset <= section.length && span.length <= section.length - span.offset;
}

static GBytes *
read_span (Pmtiles *self, Span section, Span span, GError **error)
{
  g_autofree guint8 *data = NULL;
  gssize got;

  if (!lies_within (section, self->file) || !lies_within (span, section))
    return fail (error, _ ("it is cut short or damaged"));
  if (span.length > TC_MAX_TILE_BYTES)
    return fail (error, _ ("a part of it is over the limit of 8 MiB"));

  data = g_malloc (span.length + 1);
  got = pread (self->fd, data, span.length, (off_t) (section.offset + span.offset));
  if (got != (gssize) span.length)
    return fail (error, got < 0 ? g_strerror (errno) : _ ("it is cut short or damaged"));

  return g_bytes_new_take (g_steal_pointer (&data), span.length);
}

static GBytes *
read_and_inflate (Pmtiles *self, Span section, Span span, GError **error)
{
  g_autoptr (GBytes) stored = read_span (self, section, span, error);

  return stored != NULL && self->gzips_directories ? tc_tile_archive_inflate (stored, error)
                                                   : g_steal_pointer (&stored);
}

typedef struct
{
  const guint8 *data;
  gsize left;
  gboolean is_broken;
} Varints;

static guint64
take_varint (Varints *input)
{
  guint64 value = 0;

  for (guint shift = 0; shift < 64 && input->left > 0; shift += 7)
    {
      guint8 byte = *input->data++;

      input->left--;
      value |= (guint64) (byte & 0x7f) << shift;
      if (byte < 0x80)
        return value;
    }

  input->is_broken = TRUE;
  return 0;
}

/* A count, and then each field of all the entries in turn. */
static GArray *
parse_directory (GBytes *bytes, GError **error)
{
  Varints input = { .data = g_bytes_get_data (bytes, NULL), .left = g_bytes_get_size (bytes) };
  guint64 count = take_varint (&input);
  g_autoptr (GArray) directory = g_array_new (FALSE, FALSE, sizeof (Entry));
  Entry *entries;

  if (count == 0 || count > MAX_ENTRIES || count > input.left / 4)
    return fail (error, _ ("a directory of its tiles is empty or damaged"));

  entries = &g_array_index (g_array_set_size (directory, (guint) count), Entry, 0);
  for (guint i = 0; i < count; i++)
    entries[i].number = take_varint (&input) + (i > 0 ? entries[i - 1].number : 0);
  for (guint i = 0; i < count; i++)
    entries[i].run_length = take_varint (&input);
  for (guint i = 0; i < count; i++)
    entries[i].span.length = take_varint (&input);
  for (guint i = 0; i < count; i++)
    {
      guint64 offset = take_varint (&input);

      entries[i].span.offset = offset == 0 && i > 0
                                   ? entries[i - 1].span.offset + entries[i - 1].span.length
                                   : offset - 1;
    }

  return input.is_broken ? fail (error, _ ("a directory of its tiles is empty or damaged"))
                         : g_steal_pointer (&directory);
}

static GArray *
read_directory (Pmtiles *self, Span section, Span span, GError **error)
{
  g_autoptr (GBytes) bytes = read_and_inflate (self, section, span, error);

  return bytes != NULL ? parse_directory (bytes, error) : NULL;
}

/* The cache owns it, so hold the lock. */
static const GArray *
get_leaf (Pmtiles *self, Span span, GError **error)
{
  guint slot = self->next_in_cache;

  for (guint i = 0; i < CACHED_LEAVES; i++)
    if (self->cache[i].entries != NULL && self->cache[i].offset == span.offset)
      return self->cache[i].entries;

  self->next_in_cache = (slot + 1) % CACHED_LEAVES;
  g_clear_pointer (&self->cache[slot].entries, g_array_unref);
  self->cache[slot].offset = span.offset;
  self->cache[slot].entries = read_directory (self, self->leaves, span, error);
  return self->cache[slot].entries;
}

/* The last entry that is not above @number, or else the first. */
static Entry
find_entry (const GArray *directory, guint64 number)
{
  guint low = 0;

  for (guint high = directory->len; high - low > 1;)
    {
      guint middle = (low + high) / 2;

      if (g_array_index (directory, Entry, middle).number <= number)
        low = middle;
      else
        high = middle;
    }

  return g_array_index (directory, Entry, low);
}

/* Goes down to the run of tiles that is nearest to @number. */
static gboolean
find_run (Pmtiles *self, guint64 number, Entry *out_run, GError **error)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);
  const GArray *directory = self->root;

  for (int depth = 1; directory != NULL; depth++)
    {
      *out_run = find_entry (directory, number);
      if (out_run->run_length > 0)
        return TRUE;

      directory = depth < MAX_DEPTH ? get_leaf (self, out_run->span, error)
                                    : fail (error, _ ("its directories are nested too deeply"));
    }

  return FALSE;
}

static GBytes *
pmtiles_read (TcTileArchive *archive, TcTileId id, GError **error)
{
  Pmtiles *self = (Pmtiles *) archive;
  guint64 number = tc_pmtiles_get_tile_number (id);
  Entry run;

  return find_run (self, number, &run, error) && number >= run.number
                 && number - run.number < run.run_length
             ? read_span (self, self->tiles, run.span, error)
             : NULL;
}

static void
pmtiles_close (TcTileArchive *archive)
{
  Pmtiles *self = (Pmtiles *) archive;

  if (self->fd >= 0)
    close (self->fd);
  g_clear_pointer (&self->root, g_array_unref);
  for (guint i = 0; i < CACHED_LEAVES; i++)
    g_clear_pointer (&self->cache[i].entries, g_array_unref);
  g_mutex_clear (&self->lock);
}

static Span
get_span (const guint8 *header, int at)
{
  guint64 fields[2];

  memcpy (fields, header + at, sizeof fields);
  return (Span){ GUINT64_FROM_LE (fields[0]), GUINT64_FROM_LE (fields[1]) };
}

static double
get_edge (const guint8 *header, gsize index)
{
  gint32 units;

  memcpy (&units, header + AT_BOUNDS + index * sizeof units, sizeof units);
  return GINT32_FROM_LE (units) / UNITS_PER_DEGREE;
}

/* Returns what is wrong with it, or NULL. */
static const char *
read_header (Pmtiles *self, const guint8 *header)
{
  TcTileArchive *archive = &self->archive;

  self->leaves = get_span (header, AT_LEAVES);
  self->tiles = get_span (header, AT_TILES);
  self->gzips_directories = header[AT_DIRECTORY_COMPRESSION] == COMPRESSION_GZIP;
  archive->max_zoom = MIN (header[AT_MAX_ZOOM], TC_MAX_TILE_ZOOM);
  archive->min_zoom = MIN (header[AT_MIN_ZOOM], archive->max_zoom);
  tc_tile_archive_set_bounds (archive, get_edge (header, 0), get_edge (header, 1),
                              get_edge (header, 2), get_edge (header, 3));

  if (header[AT_VERSION] != 3)
    return _ ("it is not of version 3, to which “pmtiles convert” brings it");
  if (MAX (header[AT_DIRECTORY_COMPRESSION], header[AT_TILE_COMPRESSION]) > COMPRESSION_GZIP)
    return _ ("it is compressed with Brotli or Zstandard, not with gzip");
  if (header[AT_TILE_TYPE] == TILE_TYPE_MAPLIBRE)
    return _ ("it has MapLibre Tiles (MLT), not Mapbox Vector Tiles (MVT)");
  if (!lies_within (self->tiles, self->file))
    return _ ("it is cut short or damaged");

  return NULL;
}

/* The map is of use without it. */
static void
read_metadata (Pmtiles *self, Span span)
{
  g_autoptr (GBytes) json = read_and_inflate (self, self->file, span, NULL);

  tc_tile_archive_set_metadata (&self->archive, json);
  self->archive.attribution =
      tc_json_text_dup_scalar (tc_json_text_get_member (self->archive.metadata, "attribution"));
}

TcTileArchive *
tc_pmtiles_open (const char *path, GError **error)
{
  Pmtiles *self = g_new0 (Pmtiles, 1);
  g_autoptr (TcTileArchive) archive = &self->archive;
  g_autoptr (GBytes) bytes = NULL;
  const guint8 *header;
  const char *problem;
  struct stat status;
  Entry first;

  *archive = (TcTileArchive){ .read = pmtiles_read, .close = pmtiles_close };
  g_mutex_init (&self->lock);
  self->fd = open (path, O_RDONLY | O_CLOEXEC);
  if (self->fd < 0 || fstat (self->fd, &status) != 0)
    return fail (error, g_strerror (errno));

  self->file.length = (guint64) status.st_size;
  bytes = read_span (self, self->file, (Span){ .length = HEADER_SIZE }, error);
  if (bytes == NULL)
    return NULL;

  header = g_bytes_get_data (bytes, NULL);
  problem = read_header (self, header);
  if (problem != NULL)
    return fail (error, problem);

  self->root = read_directory (self, self->file, get_span (header, AT_ROOT), error);
  if (self->root == NULL || !find_run (self, 0, &first, error))
    return NULL;

  read_metadata (self, get_span (header, AT_METADATA));
  archive->sample = read_span (self, self->tiles, first.span, error);
  return archive->sample != NULL ? g_steal_pointer (&archive) : NULL;
}
