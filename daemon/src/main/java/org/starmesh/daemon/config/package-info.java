/** From flags and files to one checked configuration. */
@NullMarked
package org.starmesh.daemon.config;

import org.jspecify.annotations.NullMarked;
