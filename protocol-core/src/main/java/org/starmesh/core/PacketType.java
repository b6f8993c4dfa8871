package org.starmesh.core;

/**
 * The kinds of control datagram. A datagram with messages of several kinds counts as the kind that is listed last here.
 */
public enum PacketType {
    HELLO,
    /** The handshake, and reports of link quality and loss. */
    LINK,
    REQUEST,
    UPDATE,
    GOODBYE,
    /** The questions and answers of a {@link Survey} or a {@link Trace}. */
    SURVEY
}
