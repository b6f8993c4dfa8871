package org.starmesh.daemon.report;

/** How an answer is written. */
public enum Format {
    TEXT,
    JSON,
    /** Graphviz, which only {@link StatusReport#TOPOLOGY} has. */
    DOT
}
