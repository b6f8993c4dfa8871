package org.starmesh.daemon.report;

/** How a reply is written. The names are part of the control protocol. */
public enum Format {
    TEXT,
    JSON,
    /** Graphviz, which only {@link StatusReport#TOPOLOGY} has. */
    DOT
}
