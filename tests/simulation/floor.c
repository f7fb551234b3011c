/* SPDX-License-Identifier: GPL-3.0-or-later */

/* `floor-simulation FIRST-SEED RUNS`: the real floor server and participants, with keys pressed at
 * random, over a link that drops, repeats and reorders. It prints a tally of what happened. */

#include "mcptt/floor/participant.h"
#include "mcptt/floor/server.h"

#define N_RADIOS 5
#define STEP (20 * G_TIME_SPAN_MILLISECOND)
#define SECONDS(n) ((n) *G_TIME_SPAN_SECOND)
#define TALK_LIMIT_S 5

/* With every second packet lost, a radio learns within this time that the floor is not its own. */
#define LONGEST_DELUSION SECONDS (40)

typedef struct _World World;

typedef struct
{
  World *world;
  McpttFloorParticipant *participant;
  McpttFloorMember *member;
  gboolean is_pressed;
  GTimeSpan delusion; /* for which it has shown "talking" without the floor */
} Radio;

typedef struct
{
  gint64 due;
  Radio *radio;
  gboolean is_to_server;
  gsize size; /* 0 for speech */
  guint8 datagram[MCPTT_FLOOR_MAX_SIZE];
} Packet;

struct _World
{
  guint32 seed;
  GRand *random;
  gint64 now;
  double loss;
  gboolean is_faultless;
  GQueue packets;
  McpttFloorServer *server;
  Radio radios[N_RADIOS];

  /* The floor as the wire alone shows it, to judge the server by. */
  Radio *holder;
  gint64 last_speech;
  gint64 revoked;
};

static guint tally[MCPTT_FLOOR_ACK + 1];

static void
check (const World *world, gboolean holds, const char *promise)
{
  if (!holds)
    g_error ("Seed %u at %.2f s: %s", world->seed, (double) world->now / G_TIME_SPAN_SECOND,
             promise);
}

static gboolean
happens (World *world, double chance)
{
  return g_rand_double (world->random) < chance;
}

/* @message is NULL for speech. */
static void
post (Radio *radio, gboolean is_to_server, const McpttFloorMessage *message)
{
  World *world = radio->world;

  for (int copies = happens (world, world->loss / 4) ? 2 : 1; copies > 0; copies--)
    if (!happens (world, world->loss))
      {
        Packet *packet = g_new (Packet, 1);
        int steps = world->loss > 0 ? g_rand_int_range (world->random, 1, 8) : 1;

        packet->due = world->now + steps * STEP;
        packet->radio = radio;
        packet->is_to_server = is_to_server;
        packet->size = message != NULL ? mcptt_floor_write (message, packet->datagram) : 0;
        g_queue_push_tail (&world->packets, packet);
      }
}

static void
send_to_server (const McpttFloorMessage *message, gpointer radio)
{
  post (radio, TRUE, message);
}

static void
expire_holder (World *world)
{
  if (world->now >= world->last_speech + SECONDS (4)
      || (world->revoked != 0 && world->now >= world->revoked + SECONDS (3)))
    world->holder = NULL;
}

static void
send_to_radio (const McpttFloorMessage *message, gpointer data)
{
  Radio *radio = data;
  World *world = radio->world;

  tally[message->kind]++;
  if (message->kind == MCPTT_FLOOR_GRANTED && world->holder != radio)
    {
      check (world, world->holder == NULL, "two hold the floor");
      world->holder = radio;
      world->last_speech = world->now;
      world->revoked = 0;
    }
  else if (message->kind == MCPTT_FLOOR_REVOKE && world->holder == radio && world->revoked == 0)
    world->revoked = world->now;

  post (radio, FALSE, message);
}

static void
deliver_message (const McpttFloorMessage *message, gpointer data)
{
  const Packet *packet = data;
  Radio *radio = packet->radio;
  World *world = radio->world;

  if (!packet->is_to_server)
    {
      mcptt_floor_participant_on_message (radio->participant, message, world->now);
      return;
    }

  if (message->kind == MCPTT_FLOOR_RELEASE && world->holder == radio)
    world->holder = NULL;
  mcptt_floor_server_on_message (world->server, radio->member, message, world->now);
}

static void
deliver_speech (World *world, Radio *talker)
{
  guint32 ssrc = 0;
  gboolean is_relayed =
      mcptt_floor_server_on_media (world->server, talker->member, world->now, &ssrc);

  check (world, is_relayed == (world->holder == talker),
         "the holder, and only the holder, is heard");
  if (!is_relayed)
    return;

  world->last_speech = world->now;
  for (Radio *radio = world->radios; radio < world->radios + N_RADIOS; radio++)
    if (radio != talker && !happens (world, world->loss))
      mcptt_floor_participant_on_media (radio->participant, ssrc, world->now);
}

static McpttFloorState
get_state (Radio *radio)
{
  return mcptt_floor_participant_get_status (radio->participant).state;
}

static void
step (World *world)
{
  world->now += STEP;
  expire_holder (world);
  mcptt_floor_server_on_time (world->server, world->now);

  for (guint n = world->packets.length; n > 0; n--)
    {
      g_autofree Packet *packet = g_queue_pop_head (&world->packets);

      if (packet->due > world->now)
        g_queue_push_tail (&world->packets, g_steal_pointer (&packet));
      else if (packet->size == 0)
        deliver_speech (world, packet->radio);
      else
        mcptt_floor_read (packet->datagram, packet->size, deliver_message, packet);
    }

  for (Radio *radio = world->radios; radio < world->radios + N_RADIOS; radio++)
    {
      gboolean is_talking;

      mcptt_floor_participant_on_time (radio->participant, world->now);
      is_talking = get_state (radio) == MCPTT_FLOOR_STATE_TALKING;
      radio->delusion = is_talking && world->holder != radio ? radio->delusion + STEP : 0;
      check (world, !is_talking || radio->is_pressed, "it talks with the key up");
      check (world, radio->delusion <= (world->is_faultless ? 2 * STEP : LONGEST_DELUSION),
             "it shows that it is talking, and is not heard");
      if (is_talking)
        post (radio, TRUE, NULL);
    }
}

static void
set_key (Radio *radio, gboolean is_pressed)
{
  radio->is_pressed = is_pressed;
  if (is_pressed)
    mcptt_floor_participant_press (radio->participant, MCPTT_IMPLICIT_NONE, radio->world->now);
  else
    mcptt_floor_participant_release (radio->participant, radio->world->now);
}

static void
wait_for (World *world, GTimeSpan time)
{
  for (gint64 end = world->now + time; world->now < end;)
    step (world);
}

/* Once the link is sound and the keys are up, all show a free floor, and each can have it. */
static void
check_recovery (World *world)
{
  world->loss = 0;
  for (Radio *radio = world->radios; radio < world->radios + N_RADIOS; radio++)
    set_key (radio, FALSE);
  wait_for (world, SECONDS (10));

  for (Radio *radio = world->radios; radio < world->radios + N_RADIOS; radio++)
    {
      check (world, get_state (radio) == MCPTT_FLOOR_STATE_IDLE, "the floor shows as stuck");
      set_key (radio, TRUE);
      wait_for (world, 5 * STEP);
      check (world, get_state (radio) == MCPTT_FLOOR_STATE_TALKING, "the floor is stuck");
      set_key (radio, FALSE);
      wait_for (world, 5 * STEP);
    }
}

static void
run (guint32 seed)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (seed);
  g_autoptr (McpttFloorServer) server = mcptt_floor_server_new (TALK_LIMIT_S, seed, send_to_radio);
  World world = { seed, random, SECONDS (1), seed % 5 * 0.1, seed % 5 == 0, .server = server };

  for (Radio *radio = world.radios; radio < world.radios + N_RADIOS; radio++)
    {
      McpttFloorMemberSetup setup = { .id = "sip:radio@mc.example", .max_priority = 3 };

      setup.rank = (guint) g_rand_int_range (random, 0, 3);
      setup.may_queue = happens (&world, 0.7);
      radio->world = &world;
      radio->participant = mcptt_floor_participant_new (
          &(McpttFloorTerms){ TRUE, .priority = (guint8) g_rand_int_range (random, 0, 4) },
          send_to_server, radio);
      radio->member = mcptt_floor_server_join (server, &setup, radio, world.now);
    }

  for (; world.now < SECONDS (60); step (&world))
    if (happens (&world, 0.03))
      {
        Radio *radio = &world.radios[g_rand_int_range (random, 0, N_RADIOS)];

        set_key (radio, !radio->is_pressed);
      }

  check_recovery (&world);
  g_queue_clear_full (&world.packets, g_free);
  for (guint i = 0; i < N_RADIOS; i++)
    mcptt_floor_participant_free (world.radios[i].participant);
}

int
main (int argc, char **argv)
{
  g_return_val_if_fail (argc == 3, 2);

  for (guint64 i = 0; i < g_ascii_strtoull (argv[2], NULL, 10); i++)
    run ((guint32) (g_ascii_strtoull (argv[1], NULL, 10) + i));

  g_print ("{\"granted\":%u,\"denied\":%u,\"revoked\":%u,\"queued\":%u}\n",
           tally[MCPTT_FLOOR_GRANTED], tally[MCPTT_FLOOR_DENY], tally[MCPTT_FLOOR_REVOKE],
           tally[MCPTT_FLOOR_QUEUE_INFO]);
  return 0;
}
