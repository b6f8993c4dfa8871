/**
 * The HTTP port: {@code /health}, {@code /metrics}, the map at {@code /} and its data at {@code /map.json}. Nothing
 * here can change the daemon.
 *
 * <p>The threads and limits are those of {@link org.starmesh.daemon.server}. Each path has a worker of its own in
 * {@link HttpService}, so a health probe waits for the routing loop and for nothing else.
 *
 * <p>The map's sources are the resources in {@code map/}, and its scripts start at {@code main.js}. {@link MapPage}
 * joins them into one document. The page polls {@code /map.json}, and keeps all history in the browser.
 */
@NullMarked
package org.starmesh.daemon.web;

import org.jspecify.annotations.NullMarked;
