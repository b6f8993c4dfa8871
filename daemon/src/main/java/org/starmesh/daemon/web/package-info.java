/** The HTTP port: metrics, health and the map. */
@NullMarked
package org.starmesh.daemon.web;

import org.jspecify.annotations.NullMarked;
