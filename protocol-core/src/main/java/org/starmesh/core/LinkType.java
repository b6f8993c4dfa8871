package org.starmesh.core;

/**
 * The medium of an interface. The type sets the cost of a perfect link of unknown speed. Loss is measured on every
 * type.
 */
public enum LinkType {
    WIRELESS,
    WIRED,
    TUNNEL
}
