package org.starmesh.daemon;

/** How an answer is written. */
enum Format {
    TEXT,
    JSON,
    /** Graphviz, which only {@link Report#TOPOLOGY} has. */
    DOT
}
