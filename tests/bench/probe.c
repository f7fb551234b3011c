/* SPDX-License-Identifier: GPL-3.0-or-later */

/* The console with a stopwatch inside: probe CONFIG. Commands come in as lines, and readings go out
 * as JSON lines. Times are microseconds on the monotonic clock. */

#include <glib-unix.h>
#include <shumate/shumate.h>

#include "console/application.h"
#include "console/history/history-search.h"
#include "console/live/alert-row.h"
#include "console/map/map-view.h"

#define PAN_PIXELS 6
#define PAN_FRAMES 120

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker's names */
void __real_tc_desk_start (TcDesk *started);
void __wrap_tc_desk_start (TcDesk *started);
TcHistorySearch *__real_tc_history_search_new (TcHistory *history);
TcHistorySearch *__wrap_tc_history_search_new (TcHistory *history);
guint __real_shumate_tile_get_x (ShumateTile *tile);
guint __wrap_shumate_tile_get_x (ShumateTile *tile);
/* NOLINTEND(bugprone-reserved-identifier) */

static TcDesk *desk;
static GtkWidget *window;
static gint64 woke;
static gint64 longest_stall;
static gboolean painted;
static gboolean was_listening;
static gboolean watches_cards;
static gint64 newest_card;
static guint frames_left;
static gint64 pan_start;
static GString *frame_times;
static gint64 search_start;
static int listed = -1;
static gint64 view_start;
static GPtrArray *asked_tiles; /* since then */

static GtkWidget *
find (GtkWidget *widget, GType type)
{
  GtkWidget *found = G_TYPE_CHECK_INSTANCE_TYPE (widget, type) ? widget : NULL;

  for (GtkWidget *child = gtk_widget_get_first_child (widget); child != NULL && found == NULL;
       child = gtk_widget_get_next_sibling (child))
    found = find (child, type);

  return found;
}

/* All that the main loop does between two polls is one stall, or one frame. */
static int
timed_poll (GPollFD *fds, guint count, int timeout)
{
  gint64 busy = g_get_monotonic_time () - woke;
  int ready;

  if (woke != 0)
    longest_stall = MAX (longest_stall, busy);
  if (painted && frame_times != NULL)
    g_string_append_printf (frame_times, "%s%" G_GINT64_FORMAT, frame_times->len > 0 ? "," : "",
                            busy);
  painted = FALSE;

  ready = g_poll (fds, count, timeout);
  woke = g_get_monotonic_time ();
  return ready;
}

static void
report_new_cards (void)
{
  GtkWidget *card = find (window, TC_TYPE_ALERT_ROW);
  GtkWidget *list = card != NULL ? gtk_widget_get_ancestor (card, GTK_TYPE_LIST_VIEW) : NULL;

  for (GtkWidget *row = list != NULL ? gtk_widget_get_first_child (list) : NULL; row != NULL;
       row = gtk_widget_get_next_sibling (row))
    {
      gint64 id = tc_alert_row_get_id (TC_ALERT_ROW (gtk_widget_get_first_child (row)));
      graphene_rect_t box;

      if (id > newest_card && gtk_widget_get_mapped (row)
          && gtk_widget_compute_bounds (row, list, &box) && box.size.height > 0 && box.origin.y > -1
          && box.origin.y < (float) gtk_widget_get_height (list))
        {
          newest_card = id;
          g_print ("{\"event\":\"card\",\"at\":%" G_GINT64_FORMAT "}\n", g_get_monotonic_time ());
        }
    }
}

/* Each of our map sources asks this of a tile that it is to fill. */
guint
__wrap_shumate_tile_get_x (ShumateTile *tile)
{
  if (asked_tiles != NULL)
    g_ptr_array_add (asked_tiles, g_object_ref (tile));

  return __real_shumate_tile_get_x (tile);
}

static void
report_view (void)
{
  gboolean is_done = asked_tiles->len > 0;

  for (guint i = 0; i < asked_tiles->len; i++)
    is_done &= shumate_tile_get_state (asked_tiles->pdata[i]) == SHUMATE_STATE_DONE;

  if (is_done)
    {
      g_print ("{\"event\":\"viewed\",\"took\":%" G_GINT64_FORMAT ",\"tiles\":%u}\n",
               g_get_monotonic_time () - view_start, asked_tiles->len);
      g_clear_pointer (&asked_tiles, g_ptr_array_unref);
    }
  else
    gdk_frame_clock_request_phase (gtk_widget_get_frame_clock (window),
                                   GDK_FRAME_CLOCK_PHASE_AFTER_PAINT);
}

/* "LATITUDE LONGITUDE ZOOM", of a place that it has not shown before. */
static void
view (const char *place)
{
  GtkWidget *map = find (window, SHUMATE_TYPE_MAP);
  ShumateViewport *viewport = shumate_map_get_viewport (SHUMATE_MAP (map));
  g_auto (GStrv) words = g_strsplit (place, " ", 3);

  view_start = g_get_monotonic_time ();
  asked_tiles = g_ptr_array_new_with_free_func (g_object_unref);
  shumate_viewport_set_zoom_level (viewport, g_ascii_strtod (words[2], NULL));
  shumate_location_set_location (SHUMATE_LOCATION (viewport), g_ascii_strtod (words[0], NULL),
                                 g_ascii_strtod (words[1], NULL));
  gtk_widget_queue_draw (map);
}

static void
on_painted (GdkFrameClock *clock, gpointer data)
{
  /* The X server does part of the drawing. */
  gdk_display_sync (gtk_widget_get_display (window));
  painted = TRUE;

  if (!was_listening && tc_board_get_state (tc_desk_get_board (desk))->link == TC_LINK_READY)
    {
      was_listening = TRUE;
      g_print ("{\"event\":\"link\",\"state\":\"ready\"}\n");
    }
  if (watches_cards)
    report_new_cards ();
  if (asked_tiles != NULL)
    report_view ();
  if (listed >= 0 && search_start != 0)
    {
      g_print ("{\"event\":\"listed\",\"took\":%" G_GINT64_FORMAT ",\"rows\":%d}\n",
               g_get_monotonic_time () - search_start, listed);
      search_start = 0;
    }
}

static gboolean
on_pan_tick (GtkWidget *map, GdkFrameClock *clock, gpointer data)
{
  ShumateViewport *viewport = shumate_map_get_viewport (SHUMATE_MAP (map));
  ShumateLocation *centre = SHUMATE_LOCATION (viewport);
  double step = PAN_PIXELS * 360 / (256 * exp2 (shumate_viewport_get_zoom_level (viewport)));

  if (frames_left-- == 0)
    {
      g_print ("{\"event\":\"panned\",\"period\":%" G_GINT64_FORMAT ",\"frames\":[%s]}\n",
               (g_get_monotonic_time () - pan_start) / PAN_FRAMES, frame_times->str);
      g_string_free (g_steal_pointer (&frame_times), TRUE);
      return G_SOURCE_REMOVE;
    }

  shumate_location_set_location (centre, shumate_location_get_latitude (centre),
                                 shumate_location_get_longitude (centre)
                                     + (frames_left / 30 % 2 == 0 ? step : -step));
  return G_SOURCE_CONTINUE;
}

static void
acknowledge_all (void)
{
  TcBoard *board = tc_desk_get_board (desk);

  for (guint i = 0; i < tc_board_get_state (board)->unacknowledged; i++)
    {
      g_autoptr (TcIncident) incident = g_list_model_get_item (tc_board_get_incidents (board), i);

      tc_desk_acknowledge (desk, incident);
    }
}

static void
give_outcomes (void)
{
  GListModel *incidents = tc_board_get_incidents (tc_desk_get_board (desk));

  for (guint i = 0; i < g_list_model_get_n_items (incidents); i++)
    {
      g_autoptr (TcIncident) incident = g_list_model_get_item (incidents, i);

      tc_desk_give_outcome (desk, incident, TC_FINDING_TEST);
    }
}

/* All over the part of the town that is in view. */
static void
place_units (void)
{
  GListModel *units = tc_roster_get_units (tc_desk_get_roster (desk));
  g_autoptr (GRand) chance = g_rand_new_with_seed (1);

  for (guint i = 0; i < g_list_model_get_n_items (units); i++)
    {
      g_autoptr (TcUnit) unit = g_list_model_get_item (units, i);
      McpttPosition position = { .fix = MCPTT_FIX_KNOWN,
                                 .latitude = g_rand_double_range (chance, 60.15, 60.19),
                                 .longitude = g_rand_double_range (chance, 24.90, 24.98) };

      tc_roster_take_report (tc_desk_get_roster (desk), tc_unit_get_state (unit)->id, &position);
    }
}

/* Without the entry's wait for more typing. */
static void
search (const char *text)
{
  GtkWidget *entry;

  search_start = g_get_monotonic_time ();
  listed = -1;
  gtk_widget_activate_action (window, "win.history", NULL);
  entry = gtk_widget_get_ancestor (gtk_root_get_focus (GTK_ROOT (window)), GTK_TYPE_SEARCH_ENTRY);
  gtk_search_entry_set_search_delay (GTK_SEARCH_ENTRY (entry), G_MAXINT);
  gtk_editable_set_text (GTK_EDITABLE (entry), text);
  g_signal_emit_by_name (entry, "search-changed");
}

static void
obey (const char *command)
{
  const TcBoardState *state = tc_board_get_state (tc_desk_get_board (desk));

  if (g_str_equal (command, "pan"))
    {
      frames_left = PAN_FRAMES;
      pan_start = g_get_monotonic_time ();
      frame_times = g_string_new (NULL);
      gtk_widget_add_tick_callback (find (window, SHUMATE_TYPE_MAP), on_pan_tick, NULL, NULL);
    }
  else if (g_str_equal (command, "status"))
    {
      g_print (
          "{\"event\":\"status\",\"active\":%u,\"unacknowledged\":%u,\"stall\":%" G_GINT64_FORMAT
          "}\n",
          state->active, state->unacknowledged, longest_stall);
      longest_stall = 0;
    }
  else if (g_str_equal (command, "cards"))
    {
      watches_cards = TRUE;
      newest_card = tc_board_get_last_seq (tc_desk_get_board (desk));
    }
  else if (g_str_equal (command, "zoom"))
    tc_map_view_zoom (TC_MAP_VIEW (find (window, TC_TYPE_MAP_VIEW)), 3);
  else if (g_str_equal (command, "show all"))
    tc_map_view_show_all (TC_MAP_VIEW (find (window, TC_TYPE_MAP_VIEW)));
  else if (g_str_equal (command, "ack"))
    acknowledge_all ();
  else if (g_str_equal (command, "outcomes"))
    give_outcomes ();
  else if (g_str_equal (command, "units"))
    place_units ();
  else if (g_str_has_prefix (command, "view "))
    view (command + strlen ("view "));
  else if (g_str_has_prefix (command, "search "))
    search (command + strlen ("search "));
}

static gboolean
on_input (GIOChannel *input, GIOCondition condition, gpointer data)
{
  g_autofree char *line = NULL;

  if (g_io_channel_read_line (input, &line, NULL, NULL, NULL) != G_IO_STATUS_NORMAL)
    return G_SOURCE_REMOVE;

  obey (g_strchomp (line));
  return G_SOURCE_CONTINUE;
}

static void
on_realized (void)
{
  g_signal_connect_after (gtk_widget_get_frame_clock (window), "after-paint",
                          G_CALLBACK (on_painted), NULL);
}

void
__wrap_tc_desk_start (TcDesk *started)
{
  g_autoptr (GIOChannel) input = g_io_channel_unix_new (STDIN_FILENO);

  desk = started;
  window = GTK_WIDGET (
      gtk_application_get_active_window (GTK_APPLICATION (g_application_get_default ())));
  if (gtk_widget_get_realized (window))
    on_realized ();
  else
    g_signal_connect_after (window, "realize", on_realized, NULL);

  g_io_add_watch (input, G_IO_IN, on_input, NULL);
  g_main_context_set_poll_func (NULL, timed_poll);
  __real_tc_desk_start (started);
}

static void
on_listed (TcHistorySearch *found)
{
  listed = (int) g_list_model_get_n_items (tc_history_search_get_records (found));
  gtk_widget_queue_draw (window);
}

TcHistorySearch *
__wrap_tc_history_search_new (TcHistory *history)
{
  TcHistorySearch *found = __real_tc_history_search_new (history);

  g_signal_connect (found, "listed", G_CALLBACK (on_listed), NULL);
  return found;
}

int
main (int argc, char **argv)
{
  tc_program_init ("tocsin");
  return tc_application_run (argv[1], FALSE);
}
