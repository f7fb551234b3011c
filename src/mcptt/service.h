/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

/* How MCPTT shows itself in SIP headers (TS 24.379 7.2, 12.1.1). */

#define MCPTT_ICSI "urn:urn-7:3gpp-service.ims.icsi.mcptt"
#define MCPTT_ICSI_TAG "+g.3gpp.icsi-ref=\"urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt\""
#define MCPTT_FEATURE_TAGS ";+g.3gpp.mcptt;" MCPTT_ICSI_TAG

#define MCPTT_ACCEPT_ICSI "*;" MCPTT_ICSI_TAG ";require;explicit"
/* Clause 12 does not ask for this one, but some servers do. */
#define MCPTT_ACCEPT_FEATURE "*;+g.3gpp.mcptt;require;explicit"

/* The Expires of a publication or subscription that lasts until it is withdrawn (9.2.1.2). */
#define MCPTT_EXPIRES_NEVER 4294967295U

/* Our own header. It names one press of the button, so that a desk can tell an alert that the
 * server sends again from one that the user raised again. In a cancellation it names the press
 * that is meant. */
#define MCPTT_ALERT_ID_HEADER "Tocsin-Alert-ID"

/* Our own too: the milliseconds from the press, or the cancellation, to the making of this message.
 * Unlike a time of day, an age does not need two clocks to agree. */
#define MCPTT_ALERT_AGE_HEADER "Tocsin-Alert-Age"

/* Our own too. It is the same in every attempt to deliver one message, so that an attempt which the
 * server gave up on cannot arrive late and end a newer alert. */
#define MCPTT_DELIVERY_ID_HEADER "Tocsin-Delivery-ID"

#define MCPTT_SESSION_PREARRANGED "prearranged"
#define MCPTT_SESSION_PRIVATE "private"
#define MCPTT_INFO_PACKAGE "g.3gpp.mcptt-info"
