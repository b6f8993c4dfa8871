/**
 * Authentication and replay protection for every mode, after RFC 8967 and RFC 9467. docs/running/security.md says how
 * to use it.
 *
 * <p>Each datagram ends in a packet counter and one <b>signature</b>, an HMAC, for each key. A valid signature shows
 * that a key's holder once made the datagram, but not that it is fresh. So each session of a peer has one of two
 * states:
 *
 * <ul>
 *   <li><b>Unproven.</b> Its datagrams are dropped, and it is sent a <b>challenge</b> with a nonce. Its own challenges
 *       are answered, so that two new neighbors do not wait for each other.
 *   <li><b>Proven.</b> It has returned a recent nonce in a <b>proof</b>. Its datagrams are accepted if their counter is
 *       later than the proof's, and has not been seen before.
 * </ul>
 *
 * <p>A restart is a new session, so no wall clock and no stored counter is needed. Nonces are not stored, and every
 * table is bounded, so replayed datagrams cannot exhaust memory.
 */
@NullMarked
package org.starmesh.core.auth;

import org.jspecify.annotations.NullMarked;
