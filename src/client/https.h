/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "sip/tls.h"

/* Requests over verified HTTPS, bounded in time and size. No redirect is followed, so a token goes
 * only where it was sent. */
typedef struct _TcHttps TcHttps;

typedef struct
{
  guint status;            /* 0 without an answer */
  GBytes *body;            /* NULL without an answer */
  const char *etag;        /* may be NULL */
  const char *failure;     /* in plain words; NULL for 200 and 304, or a delivery's 2xx */
  gboolean is_unreachable; /* not even the start of an answer came */
} TcHttpsResult;

/* Always called from the main loop, and never after tc_https_abandon() or tc_https_free(). */
typedef void (*TcHttpsFunc) (const TcHttpsResult *result, gpointer data);

TcHttps *tc_https_new (const TcSipTlsFiles *files);
void tc_https_free (TcHttps *self);

/* One request at a time. @token and @etag may be NULL. */
void tc_https_get (TcHttps *self, const char *url, const char *token, const char *etag,
                   TcHttpsFunc func, gpointer data);
void tc_https_post (TcHttps *self, const char *url, const char *form, TcHttpsFunc func,
                    gpointer data);

typedef struct
{
  const char *name;
  const char *value; /* one that is NULL, or not fit for a header, is left out */
} TcHttpsHeader;

/* A POST that its receiver may be sent twice. */
typedef struct
{
  const char *url;
  const TcHttpsHeader *headers; /* up to one without a name */
  const char *body;
  GTlsDatabase *anchors; /* in place of reading the ca-file now; NULL for http */
} TcHttpsDelivery;

void tc_https_deliver (TcHttps *self, const TcHttpsDelivery *delivery, TcHttpsFunc func,
                       gpointer data);

gboolean tc_https_is_busy (TcHttps *self);
void tc_https_abandon (TcHttps *self);

/* Whether it is an https URL with a host, and with no user or fragment. @url may be NULL. */
gboolean tc_https_url_is_valid (const char *url);

/* Likewise, or an http URL whose host is this machine's loopback. */
gboolean tc_https_url_is_deliverable (const char *url);

/* Whether @text is fit for a header's value. It may be NULL. */
gboolean tc_https_value_is_valid (const char *text);
