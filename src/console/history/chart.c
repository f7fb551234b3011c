/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/history/chart.h"

#include <glib/gi18n.h>
#include <math.h>

#include "base/program.h"
#include "base/text.h"
#include "record/facts.h"

struct _TcChart
{
  GtkBox parent_instance;

  GtkLabel *title;
  GtkLabel *summary;
  GtkLabel *top;
  GtkDrawingArea *bars;
  GtkLabel *first;
  GtkLabel *last;

  const TcStatistics *statistics;
  TcMeasure measure;
  guint highest; /* the bucket, of those that can be drawn to scale */
};

G_DEFINE_FINAL_TYPE (TcChart, tc_chart, GTK_TYPE_BOX)

static guint
count_buckets (TcChart *self)
{
  return self->statistics != NULL ? self->statistics->buckets->len : 0;
}

static gint64
get_value (TcChart *self, guint index)
{
  return g_array_index (self->statistics->buckets, TcBucket, index).values[self->measure];
}

static gboolean
has_value (TcChart *self, guint index)
{
  return index < count_buckets (self)
         && get_value (self, index) >= (self->measure == TC_MEASURE_COUNT ? 1 : 0);
}

static gboolean
is_off_scale (TcChart *self, guint index)
{
  return get_value (self, index) == TC_SPAN_NEVER;
}

static char *
describe_value (TcChart *self, guint index)
{
  return self->measure == TC_MEASURE_COUNT ? g_strdup_printf ("%u", (guint) get_value (self, index))
                                           : tc_facts_describe_span (get_value (self, index));
}

static char *
describe_bucket (TcChart *self, guint index)
{
  g_autofree char *name = tc_statistics_name_bucket (self->statistics, index);
  g_autofree char *value = describe_value (self, index);

  return g_strdup_printf ("%s: %s", name, value);
}

/* Time runs the way the text does. Turns a bucket into its place from the left, and back. */
static guint
mirror (TcChart *self, guint index)
{
  return gtk_widget_get_direction (GTK_WIDGET (self)) == GTK_TEXT_DIR_RTL
             ? count_buckets (self) - 1 - index
             : index;
}

static void
draw (GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data)
{
  TcChart *self = data;
  double pitch = (double) width / MAX (count_buckets (self), 1);
  GdkRGBA colour;

  gtk_style_context_get_color (gtk_widget_get_style_context (GTK_WIDGET (area)), &colour);
  gdk_cairo_set_source_rgba (cr, &colour);
  cairo_set_line_width (cr, 1);

  for (guint i = 0; i < count_buckets (self); i++)
    if (has_value (self, i))
      {
        double share =
            (double) get_value (self, i) / (double) MAX (get_value (self, self->highest), 1);
        double left = round (mirror (self, i) * pitch);
        double breadth = MAX (round ((mirror (self, i) + 1) * pitch - pitch / 5) - left, 1);
        double length = MAX (round (share * height), 2);

        /* A wait that has no end is hollow, and runs off the top. */
        if (is_off_scale (self, i))
          {
            cairo_rectangle (cr, left + 0.5, -1, breadth - 1, height + 0.5);
            cairo_stroke (cr);
          }
        else
          {
            cairo_rectangle (cr, left, height - length, breadth, length);
            cairo_fill (cr);
          }
      }
}

static gboolean
on_query_tooltip (TcChart *self, int x, int y, gboolean keyboard, GtkTooltip *tooltip)
{
  int width = MAX (gtk_widget_get_width (GTK_WIDGET (self->bars)), 1);
  guint index =
      mirror (self, (guint) CLAMP (x, 0, width - 1) * count_buckets (self) / (guint) width);
  g_autofree char *text = has_value (self, index) ? describe_bucket (self, index) : NULL;

  gtk_tooltip_set_text (tooltip, text);
  return text != NULL;
}

static char *
summarise (const TcStatistics *statistics, TcMeasure measure)
{
  gint64 value = statistics->whole.values[measure];
  g_autofree char *median = tc_facts_describe_span (value);
  g_autofree char *longest = tc_facts_describe_span (statistics->longest[measure]);

  if (measure == TC_MEASURE_COUNT)
    return g_strdup_printf (ngettext ("%u incident", "%u incidents", (gulong) value),
                            (guint) value);

  if (value == TC_SPAN_NEVER)
    return g_strdup (_ ("Half or more are not acknowledged"));
  if (statistics->longest[measure] == TC_SPAN_NEVER)
    return g_strdup_printf (_ ("Median %s, and not all are acknowledged"), median);

  return value >= 0 ? g_strdup_printf (_ ("Median %s, longest %s"), median, longest)
                    : g_strdup (_ ("None yet"));
}

static void
show_axes (TcChart *self)
{
  gboolean any = count_buckets (self) > 0 && self->statistics->whole.values[self->measure] >= 0;
  g_autofree char *top = has_value (self, self->highest) && !is_off_scale (self, self->highest)
                             ? describe_value (self, self->highest)
                             : NULL;
  g_autofree char *first = any ? tc_statistics_name_bucket (self->statistics, 0) : NULL;
  g_autofree char *last =
      any ? tc_statistics_name_bucket (self->statistics, count_buckets (self) - 1) : NULL;

  gtk_label_set_text (self->top, top);
  gtk_label_set_text (self->first, first);
  gtk_label_set_text (self->last, last);
}

void
tc_chart_show (TcChart *self, const TcStatistics *statistics, TcMeasure measure)
{
  static const char *const counts[] = { N_ ("Alerts per hour"), N_ ("Alerts per day"),
                                        N_ ("Alerts per week"), N_ ("Alerts per month"),
                                        N_ ("Alerts per year") };
  const char *const titles[] = { _ (counts[statistics->step]), _ ("Time to acknowledge"),
                                 _ ("Time to end") };
  g_autofree char *summary = summarise (statistics, measure);
  g_autoptr (GString) values = g_string_new (NULL);

  self->statistics = statistics;
  self->measure = measure;
  self->highest = 0;
  for (guint i = 0; i < count_buckets (self); i++)
    {
      g_autofree char *text = has_value (self, i) ? describe_bucket (self, i) : NULL;

      tc_text_append_item (values, "; ", text);
      if (is_off_scale (self, self->highest)
          || (!is_off_scale (self, i) && get_value (self, i) > get_value (self, self->highest)))
        self->highest = i;
    }

  gtk_label_set_text (self->title, titles[measure]);
  gtk_label_set_text (self->summary, summary);
  gtk_accessible_update_property (GTK_ACCESSIBLE (self->bars), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                  titles[measure], GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, values->str,
                                  -1);
  show_axes (self);
  gtk_widget_queue_draw (GTK_WIDGET (self->bars));
}

static void
tc_chart_class_init (TcChartClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  gtk_widget_class_set_template_from_resource (widget_class, TC_RESOURCES "history/chart.ui");
  gtk_widget_class_bind_template_child (widget_class, TcChart, title);
  gtk_widget_class_bind_template_child (widget_class, TcChart, summary);
  gtk_widget_class_bind_template_child (widget_class, TcChart, top);
  gtk_widget_class_bind_template_child (widget_class, TcChart, bars);
  gtk_widget_class_bind_template_child (widget_class, TcChart, first);
  gtk_widget_class_bind_template_child (widget_class, TcChart, last);
  gtk_widget_class_bind_template_callback (widget_class, on_query_tooltip);
}

static void
tc_chart_init (TcChart *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  gtk_drawing_area_set_draw_func (self->bars, draw, self, NULL);
}
