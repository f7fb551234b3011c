/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/map/label.h"

/* All in pixels. */
#define LONGEST_LINE 200
#define WRAP_WIDTH 120
#define HALO 1.5
#define DOT_RADIUS 3
#define DOT_ROOM 8

typedef struct
{
  double size;
  PangoWeight weight;
  TcInk ink;
  double clearance;
  double repeat; /* the least distance to another with its text */
  gboolean wraps;
} Style;

static const Style styles[TC_N_LABEL_ROLES] = {
  [TC_LABEL_CITY] = { 15, PANGO_WEIGHT_BOLD, TC_INK_TEXT, 6, 200 },
  [TC_LABEL_SITE_AREA] = { 14, PANGO_WEIGHT_BOLD, TC_INK_SITE, 4, 200, .wraps = TRUE },
  [TC_LABEL_SITE_POINT] = { 11, PANGO_WEIGHT_BOLD, TC_INK_SITE, 2, 0, .wraps = TRUE },
  [TC_LABEL_TOWN] = { 13, PANGO_WEIGHT_BOLD, TC_INK_TEXT, 6, 200 },
  [TC_LABEL_MAIN_ROAD] = { 12, PANGO_WEIGHT_NORMAL, TC_INK_TEXT, 2, 240 },
  [TC_LABEL_DISTRICT] = { 12, PANGO_WEIGHT_BOLD, TC_INK_FAINT_TEXT, 4, 200 },
  [TC_LABEL_STREET] = { 11, PANGO_WEIGHT_NORMAL, TC_INK_TEXT, 2, 240 },
  [TC_LABEL_SITE_LINE] = { 11, PANGO_WEIGHT_NORMAL, TC_INK_SITE, 6, 240 },
  [TC_LABEL_LANE] = { 10, PANGO_WEIGHT_NORMAL, TC_INK_FAINT_TEXT, 2, 240 },
  [TC_LABEL_LANDMARK] = { 10, PANGO_WEIGHT_NORMAL, TC_INK_FAINT_TEXT, 4, 200, .wraps = TRUE },
  [TC_LABEL_WATER] = { 11, PANGO_WEIGHT_NORMAL, TC_INK_WATER_TEXT, 4, 240 },
  [TC_LABEL_HOUSE_NUMBER] = { 9.5, PANGO_WEIGHT_NORMAL, TC_INK_FAINT_TEXT, 2, 40 },
  [TC_LABEL_SITE_CROWD] = { 10, PANGO_WEIGHT_NORMAL, TC_INK_SITE, 20, 0, .wraps = TRUE },
  [TC_LABEL_AMENITY] = { 10, PANGO_WEIGHT_NORMAL, TC_INK_FAINT_TEXT, 14, 120, .wraps = TRUE },
  [TC_LABEL_GRID] = { 10, PANGO_WEIGHT_NORMAL, TC_INK_GRID, 2 },
};

/* Unhinted, so that a text is as wide at any angle and scale, and on paper. */
PangoLayout *
tc_label_create_layout (void)
{
  PangoContext *context = pango_font_map_create_context (pango_cairo_font_map_get_default ());
  cairo_font_options_t *options = cairo_font_options_create ();
  PangoLayout *layout;

  cairo_font_options_set_antialias (options, CAIRO_ANTIALIAS_GRAY);
  cairo_font_options_set_hint_style (options, CAIRO_HINT_STYLE_NONE);
  cairo_font_options_set_hint_metrics (options, CAIRO_HINT_METRICS_OFF);
  pango_cairo_context_set_font_options (context, options);
  pango_context_set_round_glyph_positions (context, FALSE);
  cairo_font_options_destroy (options);

  layout = pango_layout_new (context);
  g_object_unref (context);
  pango_layout_set_alignment (layout, PANGO_ALIGN_CENTER);
  pango_layout_set_ellipsize (layout, PANGO_ELLIPSIZE_END);
  pango_layout_set_wrap (layout, PANGO_WRAP_WORD);
  return layout;
}

static PangoRectangle
lay_out (const TcLabel *self, PangoLayout *layout)
{
  const Style *style = &styles[self->role];
  g_autoptr (PangoFontDescription) font = pango_font_description_new ();
  gboolean wraps = style->wraps && strchr (self->text, ' ') != NULL;
  PangoRectangle extents;

  pango_font_description_set_family_static (font, "Sans");
  pango_font_description_set_weight (font, style->weight);
  pango_font_description_set_absolute_size (font, style->size * PANGO_SCALE);
  pango_layout_set_font_description (layout, font);
  pango_layout_set_width (layout, (wraps ? WRAP_WIDTH : LONGEST_LINE) * PANGO_SCALE);
  pango_layout_set_height (layout, wraps ? -2 : -1);
  pango_layout_set_text (layout, self->text, -1);
  pango_layout_get_pixel_extents (layout, NULL, &extents);
  return extents;
}

void
tc_label_measure (TcLabel *self, PangoLayout *layout)
{
  PangoRectangle extents = lay_out (self, layout);

  self->width = MIN (extents.width, LONGEST_LINE + 2);
  self->height = extents.height;
}

void
tc_label_hang (TcLabel *self)
{
  self->marks_point = TRUE;
  self->height += DOT_ROOM;
  self->centre.y += self->height / 2 - DOT_RADIUS;
}

/* How far it reaches from its centre in the direction of @angle. */
static double
get_reach (const TcLabel *self, double angle, double padding)
{
  return (self->width / 2 + padding) * fabs (cos (angle - self->angle))
         + (self->height / 2 + padding) * fabs (sin (angle - self->angle));
}

TcWorldBox
tc_label_get_box (const TcLabel *self)
{
  double across = get_reach (self, 0, 2 * HALO);
  double down = get_reach (self, G_PI_2, 2 * HALO);

  return (TcWorldBox){ { self->centre.x - across, self->centre.y - down },
                       { self->centre.x + across, self->centre.y + down } };
}

double
tc_label_get_range (const TcLabel *self)
{
  const Style *style = &styles[self->role];

  return MAX (style->repeat + 2 * DOT_ROOM,
              hypot (self->width, self->height) / 2 + 2 * style->clearance + TC_LABEL_REACH);
}

gboolean
tc_label_conflicts (const TcLabel *a, const TcLabel *b)
{
  const double axes[] = { a->angle, a->angle + G_PI_2, b->angle, b->angle + G_PI_2 };
  double clearance = MIN (styles[a->role].clearance, styles[b->role].clearance);
  double repeat = MIN (styles[a->role].repeat, styles[b->role].repeat);
  double east = b->centre.x - a->centre.x;
  double south = b->centre.y - a->centre.y;
  double farthest = (a->width + a->height + b->width + b->height) / 2 + 4 * clearance;
  double squared = east * east + south * south;

  if (squared < repeat * repeat && g_str_equal (a->text, b->text))
    return TRUE;
  if (squared > farthest * farthest)
    return FALSE;

  /* Two rectangles are apart if they are so along one of their sides. */
  for (gsize i = 0; i < G_N_ELEMENTS (axes); i++)
    if (fabs (east * cos (axes[i]) + south * sin (axes[i]))
        > get_reach (a, axes[i], clearance) + get_reach (b, axes[i], clearance))
      return FALSE;

  return TRUE;
}

void
tc_label_paint (const TcLabel *self, const TcCanvas *canvas, PangoLayout *layout)
{
  double size = tc_world_get_size (canvas->zoom);
  PangoRectangle extents = lay_out (self, layout);
  cairo_t *cr = canvas->cr;

  cairo_save (cr);
  cairo_translate (cr, self->centre.x - canvas->origin.x * size,
                   self->centre.y - canvas->origin.y * size);
  cairo_rotate (cr, self->angle);

  cairo_new_path (cr);
  if (self->marks_point && self->role != TC_LABEL_GRID)
    cairo_arc (cr, 0, DOT_RADIUS - self->height / 2,
               styles[self->role].ink == TC_INK_SITE ? DOT_RADIUS : DOT_RADIUS - 1, 0, 2 * G_PI);
  cairo_move_to (cr, -extents.x - extents.width / 2.0, self->height / 2 - extents.height);
  pango_cairo_layout_path (cr, layout);

  tc_canvas_set_ink (canvas, TC_INK_LAND, 0.85);
  cairo_set_line_width (cr, 2 * HALO);
  cairo_set_line_join (cr, CAIRO_LINE_JOIN_BEVEL);
  cairo_set_antialias (cr, CAIRO_ANTIALIAS_FAST);
  cairo_set_tolerance (cr, 0.5);
  cairo_stroke_preserve (cr);

  tc_canvas_set_ink (canvas, styles[self->role].ink, 1);
  cairo_set_antialias (cr, CAIRO_ANTIALIAS_GOOD);
  cairo_set_tolerance (cr, 0.1);
  cairo_fill (cr);
  cairo_restore (cr);
}
