/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/backoff.h"
#include "client/documents/files.h"
#include "client/documents/xcap.h"
#include "client/link/keep-alive.h"
#include "client/link/link.h"
#include "client/link/membership.h"

#define FIRST_RETRY_MS 500
#define LONGEST_RETRY_MS 30000

/* This is what the files that make up TcLink share. Each of them has one of its jobs. */
struct _TcLink
{
  const TcAccount *account;
  const TcLinkHandlers *handlers;
  gpointer data;

  TcLogin *login; /* may be NULL, as may the next two */
  TcXcap *xcap;
  TcDocumentFiles *files;
  GStrv profile_groups; /* as last followed */
  guint profile_index;
  gboolean has_lapsed; /* the token expired while we were signed on */

  TcConnection *connection;
  TcRegistration *registration;
  TcLease *authorisation; /* the poc-settings, which carry the token if there is one */
  TcMembership *groups;
  TcMembership *alias;
  TcKeepAlive *keep_alive;

  TcLinkState state;
  TcReason reason;
  char *explanation;
  TcSignOnStep step; /* the one under way, or at which the link was lost */
  gboolean step_failed;
  char *step_failure;
  gboolean failing_over;
  gboolean stopping;

  gint64 heard_time; /* of the last proof that we could be reached, by tc_clock_now(); or 0 */

  TcBackoff backoff;
  guint retry_timer;
  guint start_timer;
  guint stop_timer;
};

/* link-sign-on.c makes the connection, the leases and the memberships, and follows them. */
void tc_link_init_sign_on (TcLink *self, const TcListener *listener);
void tc_link_open_connection (TcLink *self);
void tc_link_start_groups (TcLink *self);
void tc_link_continue_stopping (TcLink *self);
void tc_link_forget_sign_on (TcLink *self);
gboolean tc_link_is_signed_on (TcLink *self);
void tc_link_retry_now (TcLink *self);
void tc_link_schedule_retry (TcLink *self, gint64 at_least_s);
/* @result is the answer that showed the loss, or NULL. */
void tc_link_lose (TcLink *self, TcSignOnStep step, const char *failure, const TcSipResult *result);

/* link-watch.c makes the keep-alive, and follows it. */
void tc_link_init_watch (TcLink *self);

/* link-token.c makes the sign-in and the fetching of documents, and follows them. */
void tc_link_init_token (TcLink *self, TcAccount *account);
gboolean tc_link_uses_token (TcLink *self);
gboolean tc_link_needs_sign_in (TcLink *self);
void tc_link_doubt_token (TcLink *self);
void tc_link_compose_authorisation (TcLease *lease, TcSipContent *content, gpointer data);

/* link-state.c */
void tc_link_set_state (TcLink *self, TcLinkState state, TcReason reason, const char *explanation);
/* Sets the state of a link that is signed on from its affiliations, and else only tells of a
 * change. */
void tc_link_assess (TcLink *self);
