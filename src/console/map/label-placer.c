/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/map/label-placer.h"

#include "console/map/label-candidates.h"

/* What it remembers only saves time, and is dropped when it gets to be more than this. */
#define MAX_CELLS 600
#define MAX_TEXTS 30000

typedef enum
{
  VERDICT_OPEN,
  VERDICT_SHOWN,
  VERDICT_HIDDEN
} Verdict;

typedef struct
{
  TcLabel label;
  guint lot; /* decides between equals */
  Verdict verdict;
} Candidate;

struct _TcLabelPlacer
{
  TcLabelSource source;
  GHashTable *cells; /* from a column and row to Candidates, the most important first */
};

TcLabelPlacer *
tc_label_placer_new (TcSiteMap *map, gboolean with_streets)
{
  TcLabelPlacer *self = g_new (TcLabelPlacer, 1);

  *self = (TcLabelPlacer){
    .source = { .map = map,
                .with_streets = with_streets && map->streets != NULL,
                .measured = tc_label_source_create_measured () },
    .cells =
        g_hash_table_new_full (g_int64_hash, g_int64_equal, g_free, (GDestroyNotify) g_array_unref),
  };
  return self;
}

void
tc_label_placer_free (TcLabelPlacer *self)
{
  g_hash_table_unref (self->cells);
  g_hash_table_unref (self->source.measured);
  g_free (self);
}

/* By lot and not by position: each label of a row would else depend on the one before it.
 * It comes out the same on both sides of the 180th meridian. */
static guint
draw_lot (const TcLabel *label)
{
  guint lot = g_str_hash (label->text) ^ (guint) (gint64) (label->centre.y * 64)
              ^ (guint) ((gint64) floor (label->centre.x) & (TC_TILE_SIZE - 1)) << 24;

  lot = (lot ^ lot >> 16) * 0x45d9f3bU;
  lot = (lot ^ lot >> 16) * 0x45d9f3bU;
  return lot ^ lot >> 16;
}

static int
compare_importance (gconstpointer one, gconstpointer other)
{
  const Candidate *a = one;
  const Candidate *b = other;

  if (a->label.role != b->label.role)
    return a->label.role < b->label.role ? -1 : 1;
  if (a->lot != b->lot)
    return a->lot < b->lot ? -1 : 1;
  if (a->label.centre.x != b->label.centre.x)
    return a->label.centre.x < b->label.centre.x ? -1 : 1;

  return (a->label.centre.y > b->label.centre.y) - (a->label.centre.y < b->label.centre.y);
}

static GArray *
get_cell (TcLabelPlacer *self, int column, int row)
{
  gint64 key = (gint64) column * (1 << 21) + row;
  GArray *candidates = g_hash_table_lookup (self->cells, &key);
  g_autoptr (GArray) labels = NULL;

  if (candidates != NULL)
    return candidates;

  labels = tc_label_source_propose (&self->source, column, row);
  candidates = g_array_sized_new (FALSE, FALSE, sizeof (Candidate), labels->len);
  for (guint i = 0; i < labels->len; i++)
    {
      const TcLabel *label = &g_array_index (labels, TcLabel, i);

      g_array_append_vals (candidates, &(Candidate){ .label = *label, .lot = draw_lot (label) }, 1);
    }

  /* Two that are the same in all of this would both be shown. */
  g_array_sort (candidates, compare_importance);
  for (guint i = candidates->len; i-- > 1;)
    if (compare_importance (&g_array_index (candidates, Candidate, i - 1),
                            &g_array_index (candidates, Candidate, i))
        == 0)
      g_array_remove_index (candidates, i);

  g_hash_table_insert (self->cells, g_memdup2 (&key, sizeof key), candidates);
  return candidates;
}

/* A cell that need not be asked may spare the decoding of a tile. */
static gboolean
is_in_range (const TcLabel *label, int column, int row)
{
  double east = fabs ((column + 0.5) * TC_LABEL_CELL - label->centre.x) - TC_LABEL_CELL / 2.0;
  double south = fabs ((row + 0.5) * TC_LABEL_CELL - label->centre.y) - TC_LABEL_CELL / 2.0;

  return hypot (MAX (east, 0), MAX (south, 0)) <= tc_label_get_range (label);
}

/* Its rivals can only be in its own cell and the eight around it. */
static gboolean
is_shown (TcLabelPlacer *self, Candidate *candidate, int column, int row)
{
  for (int turn = 0; turn < 9 && candidate->verdict == VERDICT_OPEN; turn++)
    {
      int x = column + (turn + 4) % 3 - 1;
      int y = row + (turn + 4) % 9 / 3 - 1;
      GArray *rivals = is_in_range (&candidate->label, x, y) ? get_cell (self, x, y) : NULL;

      for (guint i = 0; rivals != NULL && i < rivals->len && candidate->verdict == VERDICT_OPEN;
           i++)
        {
          Candidate *rival = &g_array_index (rivals, Candidate, i);

          if (compare_importance (rival, candidate) >= 0)
            break;
          if (rival->verdict != VERDICT_HIDDEN
              && tc_label_conflicts (&rival->label, &candidate->label)
              && is_shown (self, rival, x, y))
            candidate->verdict = VERDICT_HIDDEN;
        }
    }

  if (candidate->verdict == VERDICT_OPEN)
    candidate->verdict = VERDICT_SHOWN;

  return candidate->verdict == VERDICT_SHOWN;
}

static void
prepare (TcLabelPlacer *self, double zoom, PangoLayout *layout)
{
  gboolean has_many_texts = g_hash_table_size (self->source.measured) > MAX_TEXTS;

  if (has_many_texts || zoom != self->source.zoom || g_hash_table_size (self->cells) > MAX_CELLS)
    g_hash_table_remove_all (self->cells);
  if (has_many_texts)
    g_hash_table_remove_all (self->source.measured);

  self->source.zoom = zoom;
  self->source.layout = layout;
}

static gboolean
belongs_on (const TcLabel *label, const TcWorldBox *view, gboolean is_framed)
{
  TcWorldBox box = tc_label_get_box (label);

  return is_framed ? box.min.x >= view->min.x && box.min.y >= view->min.y
                         && box.max.x <= view->max.x && box.max.y <= view->max.y
                   : tc_world_box_meets (&box, 0, view);
}

static int
find_cell (double pixels)
{
  return (int) floor (pixels / TC_LABEL_CELL);
}

GArray *
tc_label_placer_place (TcLabelPlacer *self, const TcCanvas *canvas, PangoLayout *layout)
{
  GArray *labels = g_array_new (FALSE, FALSE, sizeof (TcLabel));
  double size = tc_world_get_size (canvas->zoom);
  TcWorldPoint corner = { canvas->origin.x * size, canvas->origin.y * size };
  TcWorldBox view = { corner, { corner.x + canvas->width, corner.y + canvas->height } };

  prepare (self, canvas->zoom, layout);
  for (int row = find_cell (view.min.y - TC_LABEL_REACH);
       row <= find_cell (view.max.y + TC_LABEL_REACH); row++)
    for (int column = find_cell (view.min.x - TC_LABEL_REACH);
         column <= find_cell (view.max.x + TC_LABEL_REACH); column++)
      {
        GArray *candidates = get_cell (self, column, row);

        for (guint i = 0; i < candidates->len; i++)
          {
            Candidate *candidate = &g_array_index (candidates, Candidate, i);

            if (belongs_on (&candidate->label, &view, canvas->is_framed)
                && is_shown (self, candidate, column, row))
              g_array_append_val (labels, candidate->label);
          }
      }

  return labels;
}
