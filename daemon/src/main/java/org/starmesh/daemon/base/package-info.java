/**
 * What every layer of the daemon may use: the clock, the {@link org.starmesh.daemon.base.Part} interface, rate-limited
 * logging and small files.
 */
@NullMarked
package org.starmesh.daemon.base;

import org.jspecify.annotations.NullMarked;
