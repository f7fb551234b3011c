/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/sdp.h"
#include "server/registry.h"
#include "server/relay.h"
#include "sip/session.h"

/* A TcLeg is one device's part in a group or a private call: its session, and its place in the
 * relay, which follows each offer and answer. */
typedef struct _TcLeg TcLeg;

/* The call that a leg is in. It must outlast the leg. */
typedef struct
{
  TcRegistry *registry;
  const char *group;          /* NULL for a private call */
  TcRelayedCall *media;       /* NULL without audio */
  void (*ended) (TcLeg *leg); /* free the leg here */
  gpointer call;
} TcLegContext;

struct _TcLeg
{
  const TcLegContext *context;
  char *user;
  char *user_key;
  char *device_key; /* NULL if we cannot tell which of the user's devices it is */
  TcSipSession *session;
  McpttSdp *sdp;
  TcSipMessage *invite;   /* accepted, and not yet answered */
  gboolean takes_request; /* for the floor, if that INVITE makes one */
  gboolean has_joined;
  guint32 ssrc; /* of our floor messages, unless it names one */

  McpttPriority declared; /* the state of the group that its own INVITE has started or joined */
  McpttPriority danger;   /* that its user is in */
  gboolean is_dispatcher;
  gboolean is_receive_only;
};

/* For a new INVITE from @user. @device may be NULL. */
TcLeg *tc_leg_new_incoming (const TcLegContext *context, TcUser *user, const TcDevice *device,
                            TcSipMessage *invite, const TcRoute *route);

/* The caller sends the INVITE. */
TcLeg *tc_leg_new_outgoing (const TcLegContext *context, const TcDevice *device);
void tc_leg_free (TcLeg *self);

/* Holds an INVITE or a re-INVITE until tc_leg_answer(). @headers may be NULL. */
void tc_leg_accept (TcLeg *self, TcSipMessage *invite, gboolean is_emergency);
void tc_leg_answer (TcLeg *self, const TcSipContent *headers);

/* This decides whom it pre-empts. */
void tc_leg_set_danger (TcLeg *self, McpttPriority danger);

static inline TcLeg *
tc_leg_from_session (TcSipSession *session)
{
  return tc_sip_session_get_owner (session);
}
