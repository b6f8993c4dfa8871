/** The sysctls that relaying needs: sets them, watches them and puts them back. */
@NullMarked
package org.starmesh.daemon.sysctl;

import org.jspecify.annotations.NullMarked;
