package org.starmesh.core;

/** The kinds of control datagram. One that holds several counts as the last of them in this order. */
public enum PacketType {
    HELLO,
    /** The handshake, and reports of link quality and loss. */
    LINK,
    REQUEST,
    UPDATE,
    GOODBYE
}
