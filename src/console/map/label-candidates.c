/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/map/label-candidates.h"

#include <glib/gi18n.h>

#include "console/map/world-painter.h"
#include "geo/shape.h"

/* A cell keeps the best anchor in each of so many squares each way, however many it is offered. */
#define SLOTS 16
/* More of the site's names than this in one cell give way to the streets'. */
#define MOST_SITE_NAMES 6

/* In pixels. */
#define ANCHOR_SPACING 28
#define SMALLEST_AREA 70
#define SHORTEST_LINE 30
#define MAX_BEND 8

/* How much of a label must lie along its line, and over how many of its points at most. */
#define LEAST_SHARE 0.7
#define MAX_STEPS 256

static const struct
{
  TcLabelRole role;
  double first_zoom;
  double end_zoom; /* 0 for none */
} rules[TC_N_CLASSES] = {
  [TC_CLASS_CITY] = { TC_LABEL_CITY, 4, 15 },
  [TC_CLASS_TOWN] = { TC_LABEL_TOWN, 8, 17 },
  [TC_CLASS_DISTRICT] = { TC_LABEL_DISTRICT, 12, 17 },
  [TC_CLASS_MOTORWAY] = { TC_LABEL_MAIN_ROAD, 12 },
  [TC_CLASS_MAIN_ROAD] = { TC_LABEL_MAIN_ROAD, 14 },
  [TC_CLASS_STREET] = { TC_LABEL_STREET, 15 },
  [TC_CLASS_SERVICE_ROAD] = { TC_LABEL_LANE, 16 },
  [TC_CLASS_PATH] = { TC_LABEL_LANE, 17 },
  [TC_CLASS_WATER] = { TC_LABEL_WATER, 12 },
  [TC_CLASS_LANDMARK] = { TC_LABEL_LANDMARK, 16 },
  [TC_CLASS_AMENITY] = { TC_LABEL_AMENITY, 19 },
  [TC_CLASS_HOUSE_NUMBER] = { TC_LABEL_HOUSE_NUMBER, 17 },
  [TC_CLASS_SITE_AREA] = { TC_LABEL_SITE_AREA, 0 },
  [TC_CLASS_SITE_LINE] = { TC_LABEL_SITE_LINE, 0 },
  [TC_CLASS_SITE_POINT] = { TC_LABEL_SITE_POINT, 13 },
};

typedef struct
{
  const TcFeature *feature;
  TcLabelRole role;
  TcWorldPoint point;
  double shift;
  TcPath path;   /* of a line, */
  guint segment; /* and the point of it that ends the anchor's segment */
} Anchor;

typedef struct
{
  const TcLabelSource *source;
  double size; /* of the world, in pixels */
  TcWorldBox box;
  const TcWorldBox *tile;          /* whose features are being offered, or NULL for the site's */
  Anchor slots[2 * SLOTS * SLOTS]; /* the site's names have the second half to themselves */
} Cell;

static guint
hash_label (gconstpointer label)
{
  return g_str_hash (((const TcLabel *) label)->text) + ((const TcLabel *) label)->role;
}

static gboolean
labels_look_alike (gconstpointer a, gconstpointer b)
{
  return ((const TcLabel *) a)->role == ((const TcLabel *) b)->role
         && g_str_equal (((const TcLabel *) a)->text, ((const TcLabel *) b)->text);
}

static void
measured_free (gpointer label)
{
  g_free ((char *) ((TcLabel *) label)->text);
  g_free (label);
}

GHashTable *
tc_label_source_create_measured (void)
{
  return g_hash_table_new_full (hash_label, labels_look_alike, measured_free, NULL);
}

static TcLabel
make_label (const Cell *cell, TcLabelRole role, const char *text, TcWorldPoint point)
{
  TcLabel label = { .role = role, .text = text };
  TcLabel *measured = g_hash_table_lookup (cell->source->measured, &label);

  if (measured == NULL)
    {
      label.text = g_strdup (text);
      tc_label_measure (&label, cell->source->layout);
      measured = g_memdup2 (&label, sizeof label);
      g_hash_table_add (cell->source->measured, measured);
    }

  label = *measured;
  label.centre = (TcWorldPoint){ point.x * cell->size, point.y * cell->size };
  return label;
}

static gboolean
is_the_sites (TcLabelRole role)
{
  return role == TC_LABEL_SITE_AREA || role == TC_LABEL_SITE_POINT;
}

static void
offer (Cell *cell, const Anchor *anchor)
{
  double column = (anchor->point.x + anchor->shift - cell->box.min.x) * cell->size / TC_LABEL_CELL;
  double row = (anchor->point.y - cell->box.min.y) * cell->size / TC_LABEL_CELL;
  Anchor *slot;

  if (column < 0 || column >= 1 || row < 0 || row >= 1)
    return;
  if (cell->tile != NULL
      && !(tc_world_box_contains (cell->tile, anchor->point)
           && tc_site_map_has_streets_at (cell->source->map, anchor->point)))
    return;

  slot = &cell->slots[(int) (row * SLOTS) * SLOTS + (int) (column * SLOTS)];
  if (is_the_sites (anchor->role))
    slot += G_N_ELEMENTS (cell->slots) / 2;
  if (slot->feature == NULL || anchor->role < slot->role)
    *slot = *anchor;
}

static double
measure (TcWorldPoint a, TcWorldPoint b)
{
  return sqrt ((b.x - a.x) * (b.x - a.x) + (b.y - a.y) * (b.y - a.y));
}

static TcWorldPoint
move_towards (TcWorldPoint a, TcWorldPoint b, double share)
{
  return (TcWorldPoint){ a.x + (b.x - a.x) * share, a.y + (b.y - a.y) * share };
}

/* At even steps from the line's start, of which only those near the cell are visited. */
static void
offer_line (Cell *cell, Anchor anchor)
{
  TcWorldPoint middle = tc_world_box_get_centre (&cell->box);
  double step = ANCHOR_SPACING / cell->size;
  double radius = TC_LABEL_CELL * 0.75 / cell->size;
  double start = step / 2;

  middle.x -= anchor.shift;
  for (anchor.segment = 1; anchor.segment < anchor.path.n_points; anchor.segment++)
    {
      TcWorldPoint a = anchor.path.points[anchor.segment - 1];
      TcWorldPoint b = anchor.path.points[anchor.segment];
      double length = measure (a, b);
      double abreast = ((middle.x - a.x) * (b.x - a.x) + (middle.y - a.y) * (b.y - a.y))
                       / MAX (length, G_MINFLOAT);
      double first = ceil ((start + MAX (abreast - radius, 0)) / step) * step - start;

      for (int i = 0; i * step <= 2 * radius && first + i * step < MIN (length, abreast + radius);
           i++)
        {
          anchor.point = move_towards (a, b, (first + i * step) / length);
          offer (cell, &anchor);
        }

      start = fmod (start + length, step);
    }
}

static void
offer_feature (Cell *cell, const TcFeature *feature, double shift)
{
  const TcWorldBox *box = &feature->box;
  double zoom = cell->source->zoom;
  Anchor anchor = { .feature = feature, .role = rules[feature->class].role, .shift = shift };

  if (anchor.role == TC_LABEL_NONE || zoom < rules[feature->class].first_zoom
      || (rules[feature->class].end_zoom > 0 && zoom >= rules[feature->class].end_zoom)
      || feature->is_tunnel)
    return;

  if (feature->kind == TC_GEO_POLYGON && (box->max.x - box->min.x) * cell->size >= SMALLEST_AREA)
    {
      anchor.point = tc_feature_get_middle (feature);
      offer (cell, &anchor);
    }
  else if (feature->kind == TC_GEO_LINE
           && measure (box->min, box->max) * cell->size >= SHORTEST_LINE)
    for (guint i = 0; i < feature->n_paths; i++)
      {
        anchor.path = tc_feature_get_path (feature, i);
        offer_line (cell, anchor);
      }
  else if (feature->kind == TC_GEO_POINT)
    for (guint i = 0; i < feature->path_ends[0]; i++)
      {
        anchor.point = feature->points[i];
        offer (cell, &anchor);
      }
}

static void
offer_shapes (Cell *cell)
{
  const GPtrArray *shapes = cell->source->map->layers;

  for (guint i = 0; i < shapes->len; i++)
    {
      const TcFeature *feature = &((TcGeoShape *) shapes->pdata[i])->projected;

      for (int shift = -1; feature->name != NULL && shift <= 1; shift++)
        if (tc_world_box_meets (&feature->box, shift, &cell->box))
          offer_feature (cell, feature, shift);
    }
}

static void
offer_tile (Cell *cell, const TcStreetTile *tile)
{
  double shift = tc_world_box_get_shift (&tile->box, &cell->box);

  cell->tile = &tile->box;
  for (guint i = 0; i < tile->named->len; i++)
    if (tc_world_box_meets (&g_array_index (tile->named, TcFeature, i).box, shift, &cell->box))
      offer_feature (cell, &g_array_index (tile->named, TcFeature, i), shift);
}

/* Goes @distance from the anchor in a @direction of 1 or -1, or to the end of its line. Returns
 * where that is, and the index of the first point that it has not passed. */
static TcWorldPoint
walk (const Anchor *anchor, int direction, double distance, gint64 *out_index)
{
  gint64 index = direction > 0 ? anchor->segment : anchor->segment - 1;
  TcWorldPoint at = anchor->point;

  for (int steps = 0; index >= 0 && index < anchor->path.n_points && steps < MAX_STEPS; steps++)
    {
      double length = measure (at, anchor->path.points[index]);

      if (length > distance)
        {
          at = move_towards (at, anchor->path.points[index], distance / length);
          break;
        }

      distance -= length;
      at = anchor->path.points[index];
      index += direction;
    }

  *out_index = index;
  return at;
}

/* How far @point lies to the left of the line from @a to @b. */
static double
measure_aside (TcWorldPoint a, TcWorldPoint b, TcWorldPoint point)
{
  return ((point.x - a.x) * (b.y - a.y) - (point.y - a.y) * (b.x - a.x)) / measure (a, b);
}

/* Turns it along its line, if that is long and straight enough around the anchor. */
static gboolean
lay_along (const Cell *cell, const Anchor *anchor, TcLabel *label)
{
  double half = label->width / 2 / cell->size;
  gint64 before = 0;
  gint64 after = 0;
  TcWorldPoint a = walk (anchor, -1, half, &before);
  TcWorldPoint b = walk (anchor, 1, half, &after);
  double chord = measure (a, b);
  double bend;

  if (MIN (measure (a, anchor->point), measure (b, anchor->point)) <= half * LEAST_SHARE
      || chord <= 2 * half * LEAST_SHARE
      || fabs (measure_aside (a, b, anchor->point)) * cell->size > MAX_BEND)
    return FALSE;

  for (gint64 i = before + 1; i < after; i++)
    {
      if (fabs (measure_aside (a, b, anchor->path.points[i])) * cell->size > MAX_BEND)
        return FALSE;
    }

  /* In a bend, it lies halfway between the road and the chord. */
  bend = measure_aside (a, b, anchor->point) * cell->size;
  label->centre.x -= bend / 2 * (b.y - a.y) / chord;
  label->centre.y += bend / 2 * (b.x - a.x) / chord;
  label->angle = remainder (atan2 (b.y - a.y, b.x - a.x), G_PI);
  return TRUE;
}

static void
add_anchored (const Cell *cell, GArray *labels)
{
  guint n_site_names = 0;

  for (gsize i = 0; i < G_N_ELEMENTS (cell->slots); i++)
    n_site_names += (guint) is_the_sites (cell->slots[i].role);

  for (gsize i = 0; i < G_N_ELEMENTS (cell->slots); i++)
    {
      const Anchor *anchor = &cell->slots[i];
      gboolean is_in_crowd = is_the_sites (anchor->role) && n_site_names > MOST_SITE_NAMES;
      TcLabel label;

      /* Most of a great crowd would lose anyway, and measuring them is what takes the time. */
      if (anchor->feature == NULL || (is_in_crowd && n_site_names > 4 * SLOTS && i % 5 != 0))
        continue;

      label =
          make_label (cell, is_in_crowd ? TC_LABEL_SITE_CROWD : anchor->role, anchor->feature->name,
                      (TcWorldPoint){ anchor->point.x + anchor->shift, anchor->point.y });
      if (anchor->role == TC_LABEL_SITE_POINT || anchor->role == TC_LABEL_LANDMARK
          || anchor->role == TC_LABEL_AMENITY)
        tc_label_hang (&label);
      if (anchor->feature->kind != TC_GEO_LINE || lay_along (cell, anchor, &label))
        g_array_append_val (labels, label);
    }
}

static gboolean
reaches_streets (const Cell *cell, const TcLabel *label)
{
  const TcWorldBox *bounds = &tc_tile_file_get_info (cell->source->map->tiles_file)->bounds;
  TcWorldBox pixels = tc_label_get_box (label);
  TcWorldBox box = { { pixels.min.x / cell->size, pixels.min.y / cell->size },
                     { pixels.max.x / cell->size, pixels.max.y / cell->size } };

  return tc_world_box_meets (&box, tc_world_box_get_shift (&box, bounds), bounds);
}

static void
add_grid (const Cell *cell, gboolean shows_streets, GArray *labels)
{
  g_autoptr (GArray) points = tc_grid_list_points (&cell->box, cell->source->zoom);

  for (guint i = 0; i < points->len; i++)
    {
      const TcGridPoint *grid = &g_array_index (points, TcGridPoint, i);
      g_autofree char *degrees = g_strdup_printf ("%.*f°, %.*f°", grid->decimals, grid->latitude,
                                                  grid->decimals, grid->longitude);
      g_autofree char *text = shows_streets && cell->source->zoom >= TC_FIRST_HATCHED_ZOOM
                                  ? g_strdup_printf (_ ("No map · %s"), degrees)
                                  : g_strdup (degrees);
      TcLabel label;

      if (!grid->is_labelled)
        continue;

      label = make_label (cell, TC_LABEL_GRID, text, grid->point);
      tc_label_hang (&label);
      if (!shows_streets || !reaches_streets (cell, &label))
        g_array_append_val (labels, label);
    }
}

GArray *
tc_label_source_propose (const TcLabelSource *self, int column, int row)
{
  GArray *labels = g_array_new (FALSE, FALSE, sizeof (TcLabel));
  g_autofree Cell *cell = g_new0 (Cell, 1);
  g_autoptr (GPtrArray) tiles = NULL;
  int tile_zoom =
      self->with_streets ? tc_street_map_choose_zoom (self->map->streets, self->zoom) : -1;
  double side = TC_LABEL_CELL / tc_world_get_size (self->zoom);

  cell->source = self;
  cell->size = tc_world_get_size (self->zoom);
  cell->box =
      (TcWorldBox){ { column * side, row * side }, { (column + 1) * side, (row + 1) * side } };

  offer_shapes (cell);
  if (tile_zoom >= 0)
    tiles = tc_street_map_get_tiles (self->map->streets, &cell->box, tile_zoom, NULL);
  for (guint i = 0; tiles != NULL && i < tiles->len; i++)
    offer_tile (cell, tiles->pdata[i]);

  add_anchored (cell, labels);
  add_grid (cell, tile_zoom >= 0, labels);
  return labels;
}
