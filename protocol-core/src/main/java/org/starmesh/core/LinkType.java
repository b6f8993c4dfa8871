package org.starmesh.core;

/** What an interface is made of. It sets the cost of a perfect link of unknown speed; loss is measured on every type. */
public enum LinkType {
    WIRELESS,
    WIRED,
    TUNNEL
}
