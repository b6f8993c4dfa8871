/** Signatures and replay protection for every mode, after RFC 8967 and RFC 9467. See docs/running/security.md. */
@NullMarked
package org.starmesh.core.auth;

import org.jspecify.annotations.NullMarked;
