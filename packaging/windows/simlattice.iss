; Inno Setup 6. packaging/build.py compiles this, and defines Version.

[Setup]
AppId=SimLattice
AppName=SimLattice
AppVersion={#Version}
DefaultDirName={autopf}\SimLattice
DisableProgramGroupPage=yes
PrivilegesRequired=lowest
PrivilegesRequiredOverridesAllowed=dialog
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
ChangesAssociations=yes
SourceDir=..\..
OutputDir=dist
OutputBaseFilename=simlattice-{#Version}-setup
SetupIconFile=build\icons\simlattice.ico
UninstallDisplayIcon={app}\simlatticew.exe
WizardStyle=modern

[InstallDelete]
; An older version's libraries must not mix with the new ones.
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "dist\simlattice\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\SimLattice"; Filename: "{app}\simlatticew.exe"

[Registry]
Root: HKA; Subkey: "Software\Classes\.toml\OpenWithProgids"; ValueType: string; ValueName: "SimLattice.Study"; ValueData: ""; Flags: uninsdeletevalue
Root: HKA; Subkey: "Software\Classes\SimLattice.Study"; ValueType: string; ValueData: "SimLattice study"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\SimLattice.Study\Application"; ValueType: string; ValueName: "ApplicationName"; ValueData: "SimLattice"
Root: HKA; Subkey: "Software\Classes\SimLattice.Study\shell\open\command"; ValueType: string; ValueData: """{app}\simlatticew.exe"" ""%1"""

[Run]
Filename: "{app}\simlatticew.exe"; Description: "Open SimLattice"; Flags: nowait postinstall skipifsilent
