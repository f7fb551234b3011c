/* SPDX-License-Identifier: GPL-3.0-or-later */

/* link-simulation CONFIG FIRST-SEED COUNT
 *
 * Runs the real link and SIP stack, in virtual time, against a network that fails in ways that each
 * seed decides. It fails if the link says "Listening" for longer than keep-alive while it cannot be
 * reached, if it does not recover, or if it alarms while nothing is wrong. */

#include <stdlib.h>

#include "client/link/link.h"
#include "clock.h"
#include "core.h"
#include "desk/config/config.h"

#define FAULTS_PER_SEED 12
#define SAMPLE_MS 250
#define LOSS 0.03
#define RECOVERY_S 120
#define CALM_S 90

typedef struct
{
  guint seed;
  const TcAccount *account;
  SimCore *core;
  TcLink *link;
  gint64 truthful_time; /* when the link last did not claim more than was so */
  gboolean has_alarmed;
} World;

static gint64 longest_lie_percent;

static void
require (const World *world, gboolean holds, const char *complaint)
{
  if (holds)
    return;

  g_printerr ("Seed %u: the link %s. It says: %s\n", world->seed, complaint,
              tc_link_get_explanation (world->link));
  exit (EXIT_FAILURE);
}

static void
observe (gpointer data)
{
  World *world = data;
  gboolean is_ready = tc_link_get_state (world->link) == TC_LINK_READY;
  gint64 keep_alive = world->account->keep_alive * G_TIME_SPAN_SECOND;
  gint64 now = g_get_monotonic_time ();

  world->has_alarmed |= !is_ready;
  if (!is_ready || sim_core_can_reach_desk (world->core))
    world->truthful_time = now;

  longest_lie_percent = MAX (longest_lie_percent, (now - world->truthful_time) * 100 / keep_alive);
  require (world, now - world->truthful_time <= keep_alive, "is deaf for longer than keep-alive");
}

static void
run (World *world, guint ms)
{
  for (guint passed = 0; passed < ms; passed += SAMPLE_MS)
    {
      sim_clock_run (MIN (SAMPLE_MS, ms - passed));
      observe (world);
    }
}

static void
simulate (TcAccount *account, guint seed)
{
  static const TcLinkHandlers handlers = { .changed = observe };
  static const TcListener listener = { NULL };
  g_autoptr (GRand) rand = g_rand_new_with_seed (seed);
  World world = { .seed = seed, .account = account };

  /* The link's back-off draws on this. */
  g_random_set_seed (seed);
  account->keep_alive = (guint) g_rand_int_range (rand, 12, 31);
  world.core = sim_core_new (seed % SIM_N_CORE_KINDS, account, rand);
  g_array_index (account->proxies, TcSipAddress, 0).port = sim_core_get_port (world.core);
  world.link = tc_link_new (account, &listener, &handlers, &world);
  tc_link_start (world.link);

  /* Half the faults come so soon after the last that they meet the recovery from it. */
  sim_core_set_loss (world.core, LOSS);
  for (guint i = 0; i < FAULTS_PER_SEED; i++)
    {
      run (&world, (guint) g_rand_int_range (rand, 1, g_rand_boolean (rand) ? 12000 : 90000));
      sim_core_cause (world.core, (SimFault) g_rand_int_range (rand, 0, SIM_N_FAULTS));
    }

  sim_core_set_loss (world.core, 0);
  run (&world, RECOVERY_S * 1000);
  require (&world, sim_core_can_reach_desk (world.core), "has not recovered");

  world.has_alarmed = FALSE;
  run (&world, CALM_S * 1000);
  require (&world, !world.has_alarmed, "alarms while nothing is wrong");

  tc_link_free (world.link);
  sim_core_free (world.core);
}

int
main (int argc, char **argv)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (TcConfig) config = argc == 4 ? tc_config_load (argv[1], &error) : NULL;
  guint first, count;

  if (config == NULL)
    {
      g_printerr ("%s\n", error != NULL ? error->message : "Give CONFIG FIRST-SEED COUNT.");
      return 2;
    }

  first = (guint) g_ascii_strtoull (argv[2], NULL, 10);
  count = (guint) g_ascii_strtoull (argv[3], NULL, 10);
  sim_clock_install ();
  for (guint i = 0; i < count; i++)
    simulate (&config->account, first + i);

  g_print ("{\"faults\": %u, \"longest_percent\": %" G_GINT64_FORMAT "}\n", count * FAULTS_PER_SEED,
           longest_lie_percent);
  return EXIT_SUCCESS;
}
