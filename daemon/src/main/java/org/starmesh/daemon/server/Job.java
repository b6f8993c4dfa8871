package org.starmesh.daemon.server;

/** Work that is done for a client, on another thread than the serving thread. */
public interface Job<V> {
    V run() throws Unavailable;
}
