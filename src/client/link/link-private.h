/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "base/backoff.h"
#include "client/documents/xcap.h"
#include "client/link/link.h"
#include "client/link/membership.h"

#define FIRST_RETRY_MS 500
#define LONGEST_RETRY_MS 30000

/* What the files that make up TcLink share, each of which has one of its jobs. */
struct _TcLink
{
  const TcAccount *account;
  const TcLinkHandlers *handlers;
  gpointer data;

  TcLogin *login; /* may be NULL, as may the next */
  TcXcap *xcap;
  GStrv profile_groups; /* as last followed */
  guint profile_index;
  gboolean has_lapsed; /* the token expired while we were signed on */

  TcConnection *connection;
  TcLease *registration;
  TcLease *authorisation;
  TcMembership *groups;
  TcMembership *alias;
  TcSipDialog *keep_alive;

  TcLinkState state;
  TcReason reason;
  char *explanation;
  TcSignOnStep step; /* the one under way, or at which the link was lost */
  gboolean step_failed;
  char *step_failure;
  gboolean failing_over;
  gboolean stopping;
  char *contact; /* as registered */

  /* On the clock of tc_clock_now(). */
  gint64 heard_time; /* the last proof that we could be reached, or 0 */
  gint64 awake_time;

  TcBackoff backoff;
  guint retry_timer;
  guint keep_alive_timer;
  guint start_timer;
  guint stop_timer;
};

/* link-keep-alive.c */
void tc_link_schedule_keep_alive (TcLink *self);

/* link-token.c */
gboolean tc_link_uses_token (TcLink *self);
char *tc_link_get_token (gpointer data);
gboolean tc_link_needs_sign_in (TcLink *self);
void tc_link_doubt_token (gpointer data);
void tc_link_compose_authorisation (TcLease *lease, TcSipContent *content, gpointer data);
void tc_link_on_login_changed (gboolean is_new_token, gpointer data);
void tc_link_follow_profile (TcLink *self);
void tc_link_on_documents_changed (gpointer data);

/* link-state.c */
void tc_link_set_state (TcLink *self, TcLinkState state, TcReason reason, const char *explanation);
void tc_link_assess (TcLink *self);
void tc_link_report_change (TcLink *self);

/* link-sign-on.c */
void tc_link_stop_retries_and_keep_alives (TcLink *self);
void tc_link_forget_sign_on (TcLink *self);
gboolean tc_link_is_signed_on (TcLink *self);
void tc_link_open_connection (TcLink *self);
void tc_link_start_groups (TcLink *self);
gboolean tc_link_on_retry (gpointer data);
void tc_link_schedule_retry (TcLink *self, gint64 at_least_s);
gboolean tc_link_is_unreachable (const TcSipResult *result);
void tc_link_lose (TcLink *self, TcSignOnStep step, const char *failure, const TcSipResult *result);
void tc_link_continue_stopping (TcLink *self);
void tc_link_on_membership_changed (const TcSipResult *result, gpointer data);
void tc_link_on_lease_changed (TcLease *lease, const TcSipResult *result, gpointer data);
void tc_link_on_opened (const char *failure, gpointer data);
