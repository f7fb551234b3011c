/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "server.h"

/* A desk or a radio: the product's state machine, recorder and board, joined as client.c and desk.c
 * join them, and checked at each step against what the server really holds. */
typedef struct Station Station;

typedef struct
{
  guint raised;
  guint ended;
  guint ended_by_receipt;
  guint unconfirmed;
  guint failed;
  guint own_checked;
} Tally;

Station *station_new (Server *server, guint user, Link *link, Tally *tally);
void station_free (Station *self);

/* Does something that its user might. */
void station_act (Station *self);

/* For when the link has healed and all is at rest. */
void station_check_agreement (Station *self);
