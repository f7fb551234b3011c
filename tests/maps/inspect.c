/* SPDX-License-Identifier: GPL-3.0-or-later */

/* Shows the tests what the map's readers and its painter make of a file.
 *
 *   inspect features FILE.mvt KEY…    a JSON line for each feature, with those tags
 *   inspect tile FILE.pmtiles Z X Y   the tile's bytes
 *   inspect paint FILE.conf LAT LON ZOOM TILES light|dark whole|tiled|apart FILE.png
 *                                     so many tiles each way, and a JSON line for each label */

#include <stdio.h>
#include <stdlib.h>

#include "base/json.h"
#include "base/program.h"
#include "base/text.h"
#include "console/map/label-placer.h"
#include "console/map/painter.h"
#include "geo/mvt.h"
#include "geo/pmtiles.h"

static int
to_int (const char *text)
{
  return (int) g_ascii_strtoll (text, NULL, 10);
}

static void
print_and_unref (JsonObject *object)
{
  g_autofree char *line = tc_json_write (object);

  g_print ("%s\n", line);
  json_object_unref (object);
}

static void
print_feature (const TcMvtFeature *feature, gpointer keys)
{
  g_autoptr (GArray) points = g_array_new (FALSE, FALSE, sizeof (TcWorldPoint));
  g_autoptr (GArray) ends = g_array_new (FALSE, FALSE, sizeof (guint));
  JsonObject *object = json_object_new ();
  JsonObject *tags = json_object_new ();
  JsonArray *coordinates = json_array_new ();
  JsonArray *path_ends = json_array_new ();

  for (GStrv key = keys; *key != NULL; key++)
    {
      g_autofree char *value = tc_mvt_feature_dup_text (feature, *key);

      tc_json_set_text (tags, *key, value);
    }

  tc_mvt_feature_read_geometry (feature, &(TcWorldBox){ .max = { 1, 1 } }, points, ends);
  for (guint i = 0; i < points->len; i++)
    {
      json_array_add_double_element (coordinates, g_array_index (points, TcWorldPoint, i).x);
      json_array_add_double_element (coordinates, g_array_index (points, TcWorldPoint, i).y);
    }
  for (guint i = 0; i < ends->len; i++)
    json_array_add_int_element (path_ends, g_array_index (ends, guint, i));

  tc_json_set_text (object, "layer", tc_mvt_feature_get_layer (feature));
  tc_json_set_number (object, "type", tc_mvt_feature_get_kind (feature) + 1);
  json_object_set_object_member (object, "tags", tags);
  json_object_set_array_member (object, "coordinates", coordinates);
  json_object_set_array_member (object, "ends", path_ends);
  print_and_unref (object);
}

static void
print_features (GStrv arguments, GError **error)
{
  g_autoptr (GBytes) tile = tc_file_read (arguments[0], error);

  if (tile != NULL)
    tc_mvt_read (tile, print_feature, arguments + 1, error);
}

static void
print_tile (GStrv arguments, GError **error)
{
  g_autoptr (TcTileArchive) archive = tc_pmtiles_open (arguments[0], error);
  TcTileId id = { to_int (arguments[1]), to_int (arguments[2]), to_int (arguments[3]) };
  g_autoptr (GBytes) tile = archive != NULL ? archive->read (archive, id, error) : NULL;

  if (tile != NULL)
    (void) fwrite (g_bytes_get_data (tile, NULL), 1, g_bytes_get_size (tile), stdout);
}

static void
print_labels (TcSiteMap *map, const TcCanvas *canvas)
{
  g_autoptr (TcLabelPlacer) placer = tc_label_placer_new (map, TRUE);
  g_autoptr (PangoLayout) layout = tc_label_create_layout ();
  g_autoptr (GArray) labels = tc_label_placer_place (placer, canvas, layout);

  for (guint i = 0; i < labels->len; i++)
    {
      const TcLabel *label = &g_array_index (labels, TcLabel, i);
      JsonObject *object = json_object_new ();

      tc_json_set_text (object, "text", label->text);
      json_object_set_double_member (object, "x", label->centre.x);
      json_object_set_double_member (object, "y", label->centre.y);
      json_object_set_double_member (object, "width", label->width);
      json_object_set_double_member (object, "height", label->height);
      json_object_set_double_member (object, "angle", label->angle);
      print_and_unref (object);
    }
}

/* If @apart, each has a painter of its own, and cannot lean on what another has decided. */
static void
paint_parts (TcSiteMap *map, const TcCanvas *whole, int across, gboolean apart)
{
  g_autoptr (TcPainter) shared = tc_painter_new (map, TC_CONTENT_ALL);
  double side = whole->width / across;

  for (int row = 0; row < across; row++)
    for (int column = 0; column < across; column++)
      {
        g_autoptr (TcPainter) own = tc_painter_new (map, TC_CONTENT_ALL);
        TcCanvas part = *whole;

        part.width = part.height = side;
        part.origin.x += column * side / tc_world_get_size (part.zoom);
        part.origin.y += row * side / tc_world_get_size (part.zoom);

        cairo_save (part.cr);
        cairo_translate (part.cr, column * side, row * side);
        cairo_rectangle (part.cr, 0, 0, side, side);
        cairo_clip (part.cr);
        tc_painter_paint (apart ? own : shared, &part, NULL);
        cairo_restore (part.cr);
      }
}

static void
paint (GStrv arguments, GError **error)
{
  g_autoptr (TcKeyFile) file = tc_key_file_load (arguments[0], error);
  g_autoptr (TcSiteMap) map = file != NULL ? tc_site_map_load (file) : NULL;
  TcWorldPoint centre = tc_world_from_degrees (g_ascii_strtod (arguments[1], NULL),
                                               g_ascii_strtod (arguments[2], NULL));
  int zoom = to_int (arguments[3]);
  int across = to_int (arguments[4]);
  cairo_surface_t *surface =
      cairo_image_surface_create (CAIRO_FORMAT_RGB24, across * TC_TILE_SIZE, across * TC_TILE_SIZE);
  TcCanvas canvas = { .cr = cairo_create (surface),
                      .origin = { ldexp (round (ldexp (centre.x, zoom) - across / 2.0), -zoom),
                                  ldexp (round (ldexp (centre.y, zoom) - across / 2.0), -zoom) },
                      .zoom = zoom,
                      .width = across * TC_TILE_SIZE,
                      .height = across * TC_TILE_SIZE,
                      .dark = g_str_equal (arguments[5], "dark") };

  if (map != NULL)
    {
      paint_parts (map, &canvas, g_str_equal (arguments[6], "whole") ? 1 : across,
                   g_str_equal (arguments[6], "apart"));
      print_labels (map, &canvas);
      cairo_surface_write_to_png (surface, arguments[7]);
    }

  cairo_destroy (canvas.cr);
  cairo_surface_destroy (surface);
}

int
main (int argc, char **argv)
{
  g_autoptr (GError) error = NULL;

  tc_program_init ("inspect");
  if (argc >= 3 && g_str_equal (argv[1], "features"))
    print_features (argv + 2, &error);
  else if (argc == 6 && g_str_equal (argv[1], "tile"))
    print_tile (argv + 2, &error);
  else if (argc == 10 && g_str_equal (argv[1], "paint"))
    paint (argv + 2, &error);
  else
    return TC_EXIT_USAGE;

  return error != NULL ? (int) tc_program_fail (error) : TC_EXIT_DONE;
}
