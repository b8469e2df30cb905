<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="text/x-logo">
    <comment>Logo program</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.lg"/>
    <glob pattern="*.lgo"/>
    <glob pattern="*.logo"/>
  </mime-type>
  <mime-type type="application/x-apple2-disk">
    <comment>Apple II disk image or archive</comment>
    <glob pattern="*.dsk"/>
    <glob pattern="*.2mg"/>
    <glob pattern="*.woz"/>
    <glob pattern="*.shk"/>
    <glob pattern="*.sdk"/>
    <!-- Other kinds of file have these suffixes more often. -->
    <glob pattern="*.do" weight="30"/>
    <glob pattern="*.po" weight="30"/>
    <glob pattern="*.nib" weight="30"/>
  </mime-type>
  <mime-type type="application/x-atari-disk">
    <comment>Atari disk image</comment>
    <glob pattern="*.atr"/>
    <glob pattern="*.xfd"/>
  </mime-type>
</mime-info>
