/* SPDX-License-Identifier: GPL-3.0-or-later */

/* simulation FIRST [COUNT]
 *
 * Runs that many seeds, and prints the trace of the first that fails. Without COUNT it prints the
 * trace of FIRST in any case. */

#include "station.h"

#define N_ACTS 20
#define LONGEST_OUTAGE SECONDS (80)

typedef struct
{
  World world;
  Server server;
  Link links[N_STATIONS];
  Station *stations[N_STATIONS];
} Scene;

static void
act (gpointer data)
{
  Scene *scene = data;
  World *world = &scene->world;
  guint user = world_pick (world, N_STATIONS);

  if (world_happens (world, 10))
    {
      scene->links[user].dead_until = world->now + world_pick (world, LONGEST_OUTAGE);
      world_trace (world, "%s is cut off", user_ids[user]);
    }
  else if (user >= N_DESKS && world_happens (world, 10))
    server_start_emergency (&scene->server, user, world_pick (world, N_GROUPS));
  else
    station_act (scene->stations[user]);
}

/* The server's documents may grant less than the stations believe. */
static McpttRights
choose_rights (World *world)
{
  McpttRights rights = MCPTT_RIGHT_RAISE_ALERT;

  if (world_happens (world, 80))
    rights |= MCPTT_RIGHT_CANCEL_ALERT;
  if (world_happens (world, 70))
    rights |= MCPTT_RIGHT_END_EMERGENCY;

  return rights;
}

static gboolean
run (guint32 seed, gboolean tracing, Tally *tally)
{
  static const gint64 spans[] = { SECONDS (1), SECONDS (10), SECONDS (60), SECONDS (240) };
  Scene scene = { .server = { &scene.world, .alerts = g_ptr_array_new () } };
  World *world = &scene.world;
  gint64 span = spans[seed % G_N_ELEMENTS (spans)];

  world_init (world, seed, tracing);
  for (guint user = 0; user < N_STATIONS; user++)
    {
      scene.links[user] = (Link){ world, world_pick (world, 60), .heals = span + LONGEST_OUTAGE };
      scene.stations[user] = station_new (&scene.server, user, &scene.links[user], tally);
      for (guint group = 0; group < N_GROUPS; group++)
        scene.server.rights[user][group] = choose_rights (world);
    }

  for (guint i = 0; i < N_ACTS; i++)
    world_schedule (world, world_pick (world, span), act, &scene);
  world_run (world);

  for (guint user = 0; user < N_STATIONS; user++)
    {
      if (!world->failed)
        station_check_agreement (scene.stations[user]);
      station_free (scene.stations[user]);
    }

  server_clear (&scene.server);
  world_clear (world);
  return !world->failed;
}

int
main (int argc, char **argv)
{
  guint64 first = 0;
  guint64 count = 1;
  Tally tally = { 0 };

  if (argc < 2 || argc > 3 || !g_ascii_string_to_unsigned (argv[1], 10, 0, G_MAXINT, &first, NULL)
      || (argc == 3 && !g_ascii_string_to_unsigned (argv[2], 10, 1, G_MAXINT, &count, NULL)))
    {
      g_printerr ("Usage: simulation FIRST [COUNT]\n");
      return 2;
    }

  for (guint32 seed = (guint32) first; seed < first + count; seed++)
    if (!run (seed, argc == 2, &tally))
      {
        if (argc == 3)
          run (seed, TRUE, &tally);
        g_print ("Seed %u fails.\n", seed);
        return 1;
      }

  g_print ("{\"raised\": %u, \"ended\": %u, \"ended by receipt\": %u, \"unconfirmed\": %u, "
           "\"failed\": %u, \"own alerts checked\": %u}\n",
           tally.raised, tally.ended, tally.ended_by_receipt, tally.unconfirmed, tally.failed,
           tally.own_checked);
  return 0;
}
