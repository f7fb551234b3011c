/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/map/canvas.h"

/* Points closer together than this, in pixels, cannot be told apart. */
#define FINEST_DETAIL 0.7

/* Light, and dark. */
static const guint32 inks[][2] = {
  [TC_INK_LAND] = { 0xf1efe8, 0x272b30 },           [TC_INK_WATER] = { 0xbfd9ea, 0x142433 },
  [TC_INK_GREEN] = { 0xd7e6cd, 0x25352c },          [TC_INK_SQUARE] = { 0xfaf9f5, 0x33383f },
  [TC_INK_BUILDING] = { 0xdfdbd3, 0x353a41 },       [TC_INK_BUILDING_EDGE] = { 0xccc7bd, 0x424850 },
  [TC_INK_PATH] = { 0xd0cabd, 0x41474e },           [TC_INK_STREET] = { 0xffffff, 0x4a515a },
  [TC_INK_STREET_EDGE] = { 0xc8c3b7, 0x1e2125 },    [TC_INK_MAIN_ROAD] = { 0xffffff, 0x5d6672 },
  [TC_INK_MAIN_ROAD_EDGE] = { 0x9b968b, 0x1a1d20 }, [TC_INK_MOTORWAY] = { 0xd9dfe8, 0x6c7889 },
  [TC_INK_RAIL] = { 0xa9adb3, 0x6a717a },           [TC_INK_BORDER] = { 0x9aa3a8, 0x68727a },
  [TC_INK_GRID] = { 0x66757f, 0x9aa8b3 },           [TC_INK_TEXT] = { 0x2f3539, 0xe6eaed },
  [TC_INK_FAINT_TEXT] = { 0x5f666b, 0xaab2b9 },     [TC_INK_WATER_TEXT] = { 0x3f6a8a, 0x86a9c6 },
  [TC_INK_SITE] = { 0x6a559c, 0xb3a5dd },
};

void
tc_canvas_set_ink (const TcCanvas *self, TcInk ink, double alpha)
{
  guint32 rgb = inks[ink][self->dark ? 1 : 0];

  cairo_set_source_rgba (self->cr, (rgb >> 16) / 255.0, ((rgb >> 8) & 0xff) / 255.0,
                         (rgb & 0xff) / 255.0, alpha);
}

TcWorldPoint
tc_canvas_to_pixels (const TcCanvas *self, TcWorldPoint point)
{
  double size = tc_world_get_size (self->zoom);

  return (TcWorldPoint){ (point.x - self->origin.x) * size, (point.y - self->origin.y) * size };
}

TcWorldBox
tc_canvas_get_box (const TcCanvas *self, double margin)
{
  double size = tc_world_get_size (self->zoom);

  return (TcWorldBox){ { self->origin.x - margin / size, self->origin.y - margin / size },
                       { self->origin.x + (self->width + margin) / size,
                         self->origin.y + (self->height + margin) / size } };
}

/* A path on its way through Sutherland–Hodgman clipping, point by point. cairo cannot do that
 * itself: its coordinates overflow at street zoom. */
typedef struct
{
  cairo_t *cr;
  double limits[4]; /* west, north, east, south */

  struct
  {
    gboolean has_begun;
    TcWorldPoint first;
    TcWorldPoint last;
  } edges[4];

  guint n_points;
} Clipper;

static double
measure_inside (const Clipper *clipper, int edge, TcWorldPoint point)
{
  double beyond = (edge % 2 == 0 ? point.x : point.y) - clipper->limits[edge];

  return edge < 2 ? beyond : -beyond;
}

static void clip (Clipper *clipper, int edge, TcWorldPoint point);

static void
cross (Clipper *clipper, int edge, TcWorldPoint b)
{
  TcWorldPoint a = clipper->edges[edge].last;
  double inside_a = measure_inside (clipper, edge, a);
  double inside_b = measure_inside (clipper, edge, b);

  if ((inside_a >= 0) != (inside_b >= 0))
    {
      double share = inside_a / (inside_a - inside_b);

      clip (clipper, edge + 1,
            (TcWorldPoint){ a.x + (b.x - a.x) * share, a.y + (b.y - a.y) * share });
    }
}

static void
clip (Clipper *clipper, int edge, TcWorldPoint point)
{
  if (edge == 4)
    {
      cairo_line_to (clipper->cr, point.x, point.y);
      clipper->n_points++;
      return;
    }

  if (clipper->edges[edge].has_begun)
    cross (clipper, edge, point);
  else
    clipper->edges[edge].first = point;

  clipper->edges[edge].has_begun = TRUE;
  clipper->edges[edge].last = point;
  if (measure_inside (clipper, edge, point) >= 0)
    clip (clipper, edge + 1, point);
}

static gboolean
needs_clipping (const TcCanvas *self, TcPath path, double shift)
{
  TcWorldBox view = tc_canvas_get_box (self, TC_CANVAS_MARGIN);

  for (guint i = 0; i < path.n_points; i++)
    if (!tc_world_box_meets (&(TcWorldBox){ path.points[i], path.points[i] }, shift, &view))
      return TRUE;

  return FALSE;
}

guint
tc_canvas_add_path (const TcCanvas *self, TcPath path, double shift, gboolean closed)
{
  double size = tc_world_get_size (self->zoom);
  TcWorldPoint last = { G_MAXFLOAT, 0 };
  Clipper clipper = { .cr = self->cr,
                      .limits = { -TC_CANVAS_MARGIN, -TC_CANVAS_MARGIN,
                                  self->width + TC_CANVAS_MARGIN,
                                  self->height + TC_CANVAS_MARGIN } };
  int first_edge = needs_clipping (self, path, shift) ? 0 : 4;

  cairo_new_sub_path (self->cr);
  for (guint i = 0; i < path.n_points; i++)
    {
      TcWorldPoint point = { (path.points[i].x + shift - self->origin.x) * size,
                             (path.points[i].y - self->origin.y) * size };

      if (fabs (point.x - last.x) + fabs (point.y - last.y) >= FINEST_DETAIL
          || i + 1 == path.n_points)
        {
          clip (&clipper, first_edge, point);
          last = point;
        }
    }

  for (int edge = 0; closed && edge < 4 && clipper.edges[edge].has_begun; edge++)
    cross (&clipper, edge, clipper.edges[edge].first);
  if (closed && clipper.n_points > 0)
    cairo_close_path (self->cr);

  return clipper.n_points;
}

void
tc_canvas_add_box (const TcCanvas *self, const TcWorldBox *box, double shift)
{
  const TcWorldPoint corners[] = {
    box->min, { box->max.x, box->min.y }, box->max, { box->min.x, box->max.y }
  };

  tc_canvas_add_path (self, (TcPath){ corners, G_N_ELEMENTS (corners) }, shift, TRUE);
}
